// SPDX-License-Identifier: MIT
/* /dev/fbN. The kernel gives no notice of a new mode, pan or palette, so each read asks. */
#include <endian.h>
#include <errno.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "source.h"

#define OWNER_CHECK_US 5000000

struct fbdev {
	struct source source;
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;
	struct mapping mapping; /* empty if the driver maps nothing */
	uint8_t *copy;		/* of the visible rows, when they cannot be used in place */
	size_t copy_size;
	uint64_t owner_check_us;
};

static int read_palette(struct fbdev *fb, struct source_format *format, struct error *err)
{
	uint16_t colors[3][ARRAY_SIZE(format->palette)] = { 0 };
	struct fb_cmap map = { 0, ARRAY_SIZE(format->palette), colors[0], colors[1], colors[2] };

	if (ioctl(fb->source.fd, FBIOGETCMAP, &map) < 0)
		return source_fail(&fb->source, "read the palette of", err);
	format->indexed = true;
	for (size_t i = 0; i < ARRAY_SIZE(format->palette); i++) {
		for (int channel = 0; channel < 3; channel++)
			format->palette[i][channel] = colors[channel][i] >> 8;
		format->palette[i][3] = UINT8_MAX;
	}
	return 0;
}

static struct channel channel_of(struct fb_bitfield field)
{
	return (struct channel){ field.offset, field.length };
}

static int read_format(struct fbdev *fb, struct source_format *format, struct error *err)
{
	const struct fb_var_screeninfo *var = &fb->var;
	unsigned bits = var->bits_per_pixel, visual = fb->fix.visual;
	bool indexed = visual == FB_VISUAL_PSEUDOCOLOR || visual == FB_VISUAL_STATIC_PSEUDOCOLOR;
	bool direct = visual == FB_VISUAL_TRUECOLOR || visual == FB_VISUAL_DIRECTCOLOR;

	if (fb->fix.type != FB_TYPE_PACKED_PIXELS || !bits || bits > 32 || bits % 8 ||
	    !(direct || (indexed && bits == 8)) || var->red.msb_right || var->grayscale > 1)
		return fail(err, ERROR_INPUT,
			    "%s has an unsupported pixel format (%u bits, type %u, visual %u); "
			    "choose 8, 16, 24 or 32 bits with 'fbset -depth'",
			    fb->source.path, bits, fb->fix.type, visual);
	if (bits == 8 && var->grayscale)
		return source_format_find("gray", format, err);
	*format = (struct source_format){ bits, BYTE_ORDER == BIG_ENDIAN, channel_of(var->red),
					  channel_of(var->green), channel_of(var->blue) };
	return indexed ? read_palette(fb, format, err) : 0;
}

/* A mapping starts at the page that holds the first pixel. */
static size_t page_offset(const struct fbdev *fb)
{
	return fb->fix.smem_start % getpagesize();
}

static int read_mode(struct fbdev *fb, struct error *err)
{
	struct fb_fix_screeninfo before = fb->fix;

	if (ioctl(fb->source.fd, FBIOGET_VSCREENINFO, &fb->var) < 0 ||
	    ioctl(fb->source.fd, FBIOGET_FSCREENINFO, &fb->fix) < 0)
		return source_fail(&fb->source, "read the mode of", err);
	if (fb->fix.smem_start != before.smem_start || fb->fix.smem_len != before.smem_len)
		mapping_open(&fb->mapping, fb->source.fd, 0, page_offset(fb) + fb->fix.smem_len);
	return 0;
}

static int read_rows(struct fbdev *fb, size_t to, size_t from, size_t rows, size_t stride,
		     struct error *err)
{
	size_t size = rows * stride;

	errno = EIO;
	if (size &&
	    pread(fb->source.fd, fb->copy + to * stride, size, from * stride) != (ssize_t)size)
		return source_fail(&fb->source, "read", err);
	return 0;
}

/* `upper` rows come from the pan down, and the rest from the top of the memory. */
static const uint8_t *copy_rows(struct fbdev *fb, size_t upper, size_t stride, struct error *err)
{
	size_t size = fb->var.yres * stride;

	if (size != fb->copy_size) {
		free(fb->copy);
		fb->copy = allocate(size, 1, err);
		fb->copy_size = fb->copy ? size : 0;
	}
	if (!fb->copy || read_rows(fb, 0, fb->var.yoffset, upper, stride, err) < 0 ||
	    read_rows(fb, upper, 0, fb->var.yres - upper, stride, err) < 0)
		return NULL;
	return fb->copy;
}

static int find_pixels(struct fbdev *fb, struct source_view *view, struct error *err)
{
	const struct fb_var_screeninfo *var = &fb->var;
	uint64_t pixel_size = var->bits_per_pixel / 8, upper = var->yres;
	uint64_t stride = fb->fix.line_length ?: var->xres_virtual * pixel_size;

	if ((var->vmode & FB_VMODE_YWRAP) && var->yoffset < var->yres_virtual)
		upper = MIN(upper, var->yres_virtual - var->yoffset);
	/* The mode takes two calls to read, so it may have changed between them. */
	if (!var->xres || !var->yres || MAX(var->xres, var->yres) > SOURCE_MAX_SIDE ||
	    ((uint64_t)var->xoffset + var->xres) * pixel_size > stride ||
	    MAX(var->yoffset + upper, var->yres) * stride > fb->fix.smem_len)
		return fail_errno(err, ERROR_DEVICE, EAGAIN,
				  "%s has a %ux%u mode that does not fit its memory; set another "
				  "with fbset",
				  fb->source.path, var->xres, var->yres);
	if (fb->mapping.bytes && upper == var->yres) {
		mapping_guard(&fb->mapping);
		view->pixels = fb->mapping.bytes + page_offset(fb) + var->yoffset * stride;
	} else if (!(view->pixels = copy_rows(fb, upper, stride, err))) {
		return -1;
	}
	view->pixels += var->xoffset * pixel_size;
	view->stride = stride;
	view->width = var->xres;
	view->height = var->yres;
	return 0;
}

/* DRM's emulation of fbdev refuses this wait while a DRM master has the display. */
static void check_owner(struct fbdev *fb)
{
	uint32_t crtc = 0;

	if (clock_now_us() < fb->owner_check_us)
		return;
	fb->owner_check_us = clock_now_us() + OWNER_CHECK_US;
	fb->source.warning = NULL;
	if (ioctl(fb->source.fd, FBIO_WAITFORVSYNC, &crtc) < 0 && errno == EBUSY)
		fb->source.warning =
			"a compositor owns the screen, so this shows only the console; "
			"give --source drm instead";
}

static int begin_read(struct source *source, struct source_view *view, struct error *err)
{
	struct fbdev *fb = CONTAINER_OF(source, struct fbdev, source);

	check_owner(fb);
	if (read_mode(fb, err) < 0 || read_format(fb, &view->format, err) < 0)
		return -1;
	return find_pixels(fb, view, err);
}

static void release(struct source *source)
{
	struct fbdev *fb = CONTAINER_OF(source, struct fbdev, source);

	mapping_close(&fb->mapping);
	free(fb->copy);
	*fb = (struct fbdev){ .source = *source };
}

const struct source_kind fbdev_kind = {
	.size = sizeof(struct fbdev),
	.begin_read = begin_read,
	.release = release,
};
