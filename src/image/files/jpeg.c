// SPDX-License-Identifier: MIT
/* JPEG files, through libjpeg, shrunk while decoding. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

#include <jerror.h>

#include "exif.h"
#include "picture.h"

#define MARKER_EXIF (JPEG_APP0 + 1)
#define MAX_REDUCTION 8
/* Encoders write about ten. Each one walks the whole picture, however few bytes it has. */
#define MAX_SCANS 100

/* Distributions build libjpeg-turbo to one of these interfaces. */
#if JPEG_LIB_VERSION == 62
#define SONAME "libjpeg.so.62"
#elif JPEG_LIB_VERSION == 80
#define SONAME "libjpeg.so.8"
#else
#error "this libjpeg is not supported; use libjpeg-turbo, or build with -Djpeg=disabled"
#endif

#define FUNCTIONS(X)                                                                               \
	X(jpeg_CreateDecompress)                                                                   \
	X(jpeg_destroy_decompress)                                                                 \
	X(jpeg_has_multiple_scans)                                                                 \
	X(jpeg_read_header)                                                                        \
	X(jpeg_read_scanlines)                                                                     \
	X(jpeg_resync_to_restart)                                                                  \
	X(jpeg_set_marker_processor)                                                               \
	X(jpeg_start_decompress)                                                                   \
	X(jpeg_std_error)

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

struct jpeg_reader {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_source_mgr source;
	struct jpeg_progress_mgr progress;
	jmp_buf escape;
	struct error *err; /* of the call in progress */
	struct input *input;
	int orientation;
	uint8_t *row;
	uint8_t segment[UINT16_MAX];
};

static void on_error(j_common_ptr jpeg)
{
	struct jpeg_reader *reader = jpeg->client_data;
	char message[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, message);
	if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
		error_set(reader->err, ERROR_DEVICE, 0, "out of memory");
	else
		error_set(reader->err, ERROR_INPUT, 0,
			  "damaged or unsupported JPEG (%s); copy or export the file again",
			  message);
	longjmp(reader->escape, 1);
}

/* libjpeg only warns of lost data, and paints it grey. Quirks that lose nothing may pass. */
static void on_message(j_common_ptr jpeg, int level)
{
	int code = jpeg->err->msg_code;

	if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
	    code != JWRN_ADOBE_XFORM && code != JWRN_NOT_SEQUENTIAL)
		on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
	struct jpeg_reader *reader = jpeg->client_data;

	if (reader->jpeg.input_scan_number <= MAX_SCANS)
		return;
	error_set(reader->err, ERROR_INPUT, 0,
		  "past the limit of %d scans; save it again as a baseline JPEG", MAX_SCANS);
	longjmp(reader->escape, 1);
}

static void do_nothing(j_decompress_ptr jpeg UNUSED)
{
}

/* Lends libjpeg all that the input has buffered. */
static boolean refill(j_decompress_ptr jpeg)
{
	struct jpeg_reader *reader = jpeg->client_data;
	struct input *input = reader->input;

	if (!input_fill(input, 1)) {
		input_fail(input, reader->err);
		longjmp(reader->escape, 1);
	}
	jpeg->src->next_input_byte = input->buffer + input->at;
	jpeg->src->bytes_in_buffer = input->end - input->at;
	input->at = input->end;
	return TRUE;
}

static uint8_t next_byte(j_decompress_ptr jpeg)
{
	if (!jpeg->src->bytes_in_buffer)
		refill(jpeg);
	jpeg->src->bytes_in_buffer--;
	return *jpeg->src->next_input_byte++;
}

static void skip(j_decompress_ptr jpeg, long size)
{
	while (size-- > 0)
		next_byte(jpeg);
}

/* jpeg_save_markers() would keep every such segment, without limit. */
static boolean read_exif(j_decompress_ptr jpeg)
{
	struct jpeg_reader *reader = jpeg->client_data;
	int size = next_byte(jpeg) << 8;

	size += next_byte(jpeg);
	size = MAX(size - 2, 0); /* the length counts itself */
	for (int i = 0; i < size; i++)
		reader->segment[i] = next_byte(jpeg);
	if (!reader->orientation)
		reader->orientation = exif_orientation(reader->segment, size);
	return TRUE;
}

static void create(struct jpeg_reader *reader)
{
	reader->jpeg.client_data = reader;
	reader->jpeg.err = lib.jpeg_std_error(&reader->errors);
	reader->errors.error_exit = on_error;
	reader->errors.emit_message = on_message;
	lib.jpeg_CreateDecompress(&reader->jpeg, JPEG_LIB_VERSION, sizeof(reader->jpeg));
	reader->source = (struct jpeg_source_mgr){
		.init_source = do_nothing,
		.fill_input_buffer = refill,
		.skip_input_data = skip,
		.resync_to_restart = lib.jpeg_resync_to_restart,
		.term_source = do_nothing,
	};
	reader->jpeg.src = &reader->source;
	reader->progress.progress_monitor = on_progress;
	reader->jpeg.progress = &reader->progress;
	lib.jpeg_set_marker_processor(&reader->jpeg, MARKER_EXIF, read_exif);
}

/* With several scans libjpeg holds every coefficient, whatever the scale. */
static uint64_t held_bytes(j_decompress_ptr jpeg)
{
	uint64_t blocks = 0;

	if (!lib.jpeg_has_multiple_scans(jpeg))
		return 0;
	for (int i = 0; i < jpeg->num_components; i++)
		blocks += (uint64_t)jpeg->comp_info[i].width_in_blocks *
			  jpeg->comp_info[i].height_in_blocks;
	return blocks * sizeof(JBLOCK);
}

static int open_jpeg(struct picture *picture, struct error *err)
{
	struct jpeg_reader *reader = picture->state;
	j_decompress_ptr jpeg = &reader->jpeg;

	if (library_load(SONAME, FUNCTIONS(LIBRARY_NAME), &lib, err) < 0)
		return -1;
	reader->err = err;
	reader->input = picture->input;
	if (setjmp(reader->escape))
		return -1;
	create(reader);
	lib.jpeg_read_header(jpeg, TRUE);
	if (jpeg->out_color_space == JCS_UNKNOWN)
		return fail(err, ERROR_INPUT, "a JPEG of %d components is not grey, RGB or CMYK",
			    jpeg->num_components);
	picture->orientation = reader->orientation;
	picture_set_samples(picture, jpeg->out_color_space == JCS_GRAYSCALE ? 1 : 3, 8);
	if (picture_set_size(picture, jpeg->image_width, jpeg->image_height, err) < 0)
		return -1;
	return picture_check_held(picture, held_bytes(jpeg), "progressive", err);
}

/* Powers of two are the fast ones. A thin picture must keep its shape when rounded up. */
static int scale_divisor(const struct picture *picture, int reduction)
{
	int side = MIN(picture->width, picture->height), divisor = 1;

	while (divisor * 2 <= MIN(reduction, MAX_REDUCTION) && side / (divisor * 2) >= DCTSIZE2)
		divisor *= 2;
	return divisor;
}

static int start_jpeg(struct picture *picture, int reduction, struct error *err)
{
	struct jpeg_reader *reader = picture->state;
	j_decompress_ptr jpeg = &reader->jpeg;

	reader->err = err;
	jpeg->scale_num = 1;
	jpeg->scale_denom = scale_divisor(picture, reduction);
	if (setjmp(reader->escape))
		return -1;
	lib.jpeg_start_decompress(jpeg);
	picture->width = jpeg->output_width;
	picture->height = jpeg->output_height;
	reader->row = allocate(jpeg->output_width, jpeg->output_components, err);
	return reader->row ? 0 : -1;
}

/* In place. Files with Adobe's marker store each ink inverted, as the light that it lets by. */
static void rgb_from_cmyk(uint8_t *row, int width, bool inverted)
{
	unsigned invert = inverted ? 0 : 255;

	for (int x = 0; x < width; x++) {
		unsigned white = row[4 * x + 3] ^ invert;

		for (int i = 0; i < 3; i++)
			row[3 * x + i] = ((row[4 * x + i] ^ invert) * white + 127) / 255;
	}
}

static const void *read_jpeg_row(struct picture *picture, int y UNUSED, struct error *err)
{
	struct jpeg_reader *reader = picture->state;

	reader->err = err;
	if (setjmp(reader->escape))
		return NULL;
	lib.jpeg_read_scanlines(&reader->jpeg, &reader->row, 1);
	if (reader->jpeg.out_color_space == JCS_CMYK)
		rgb_from_cmyk(reader->row, picture->width, reader->jpeg.saw_Adobe_marker);
	return reader->row;
}

static void close_jpeg(struct picture *picture)
{
	struct jpeg_reader *reader = picture->state;

	if (reader->jpeg.err)
		lib.jpeg_destroy_decompress(&reader->jpeg);
	free(reader->row);
}

const struct decoder decoder_jpeg = {
	.state_size = sizeof(struct jpeg_reader),
	.open = open_jpeg,
	.start = start_jpeg,
	.read_row = read_jpeg_row,
	.close = close_jpeg,
};
