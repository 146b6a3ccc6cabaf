// SPDX-License-Identifier: MIT
/* /dev/dri/cardN: the buffer that the first active CRTC scans out, without cursor or overlays. */
#include "build-config.h"
#include "source.h"

#if HAVE_DRM

#include <drm.h>
#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define CRTCS_MAX 32
#define BUFFERS_MAX 4 /* a compositor flips between two to four */

/* Holding its dma-buf open keeps a buffer's inode, which outlasts any framebuffer ID, its own. */
struct buffer {
	int fd;
	ino_t inode;
	struct mapping mapping;
};

struct drm {
	struct source source;
	uint32_t crtcs[CRTCS_MAX];
	unsigned crtc_count;
	struct buffer buffers[BUFFERS_MAX], *in_view;
	unsigned oldest;
};

/* The scan-out ignores alpha. */
static const struct {
	uint32_t opaque, with_alpha;
	const char *name;
} formats[] = {
	{ DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, "bgr0" },
	{ DRM_FORMAT_XBGR8888, DRM_FORMAT_ABGR8888, "rgb0" },
	{ DRM_FORMAT_RGBX8888, DRM_FORMAT_RGBA8888, "0bgr" },
	{ DRM_FORMAT_BGRX8888, DRM_FORMAT_BGRA8888, "0rgb" },
	{ DRM_FORMAT_XRGB2101010, DRM_FORMAT_ARGB2101010, "x2rgb10le" },
	{ DRM_FORMAT_XBGR2101010, DRM_FORMAT_ABGR2101010, "x2bgr10le" },
	{ DRM_FORMAT_XRGB1555, DRM_FORMAT_ARGB1555, "rgb555le" },
	{ DRM_FORMAT_RGB888, DRM_FORMAT_RGB888, "bgr24" },
	{ DRM_FORMAT_BGR888, DRM_FORMAT_BGR888, "rgb24" },
	{ DRM_FORMAT_RGB565, DRM_FORMAT_RGB565, "rgb565le" },
	{ DRM_FORMAT_BGR565, DRM_FORMAT_BGR565, "bgr565le" },
};

static int call(int fd, unsigned long request, void *argument)
{
	return TEMP_FAILURE_RETRY(ioctl(fd, request, argument));
}

static int opened(struct source *source, struct error *err)
{
	struct drm *drm = CONTAINER_OF(source, struct drm, source);
	struct drm_mode_card_res card = { .crtc_id_ptr = (uintptr_t)drm->crtcs,
					  .count_crtcs = CRTCS_MAX };

	/* The first to open a card becomes its master, and would keep a compositor out. */
	call(source->fd, DRM_IOCTL_DROP_MASTER, NULL);
	if (call(source->fd, DRM_IOCTL_MODE_GETRESOURCES, &card) < 0 || !card.count_crtcs)
		return fail(err, ERROR_INPUT,
			    "%s drives no display; choose another of /dev/dri/card*", source->path);
	drm->crtc_count = MIN(card.count_crtcs, CRTCS_MAX);
	return 0;
}

static int find_crtc(struct drm *drm, struct drm_mode_crtc *crtc, struct error *err)
{
	for (unsigned i = 0; i < drm->crtc_count; i++) {
		*crtc = (struct drm_mode_crtc){ .crtc_id = drm->crtcs[i] };
		if (call(drm->source.fd, DRM_IOCTL_MODE_GETCRTC, crtc) < 0)
			return source_fail(&drm->source, "read the mode of", err);
		if (crtc->mode_valid && crtc->fb_id)
			return 0;
	}
	return fail_errno(err, ERROR_DEVICE, EAGAIN,
			  "%s shows nothing; connect a monitor, or force a mode with the kernel's "
			  "video= parameter",
			  drm->source.path);
}

/* The framebuffer holds a GEM handle for each plane, which the caller must close. */
static int find_framebuffer(struct drm *drm, struct drm_mode_crtc *crtc,
			    struct drm_mode_fb_cmd2 *fb, struct error *err)
{
	/* A flip between the two calls may have destroyed it. */
	for (int tries = 0; tries < BUFFERS_MAX; tries++) {
		if (find_crtc(drm, crtc, err) < 0)
			return -1;
		*fb = (struct drm_mode_fb_cmd2){ .fb_id = crtc->fb_id };
		if (call(drm->source.fd, DRM_IOCTL_MODE_GETFB2, fb) == 0)
			return 0;
	}
	return source_fail(&drm->source, "get the framebuffer (which needs Linux 5.7) of", err);
}

static int read_format(const struct drm *drm, const struct drm_mode_fb_cmd2 *fb,
		       struct source_format *format, struct error *err)
{
	uint32_t code = fb->pixel_format;

	if (!fb->handles[0])
		return fail(err, ERROR_DEVICE,
			    "reading the screen of %s needs CAP_SYS_ADMIN; run as root, or give "
			    "the service the drop-in drm.conf",
			    drm->source.path);
	if ((fb->flags & DRM_MODE_FB_MODIFIERS) && fb->modifier[0] != DRM_FORMAT_MOD_LINEAR)
		return fail(err, ERROR_INPUT,
			    "%s shows a tiled or compressed buffer (modifier %#jx); have the "
			    "compositor use linear ones, as WLR_DRM_NO_MODIFIERS=1 asks of wlroots",
			    drm->source.path, (uintmax_t)fb->modifier[0]);
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (code == formats[i].opaque || code == formats[i].with_alpha)
			return source_format_find(formats[i].name, format, err);
	return fail(err, ERROR_INPUT,
		    "%s shows the unsupported pixel format %c%c%c%c; use packed RGB, such as XR24",
		    drm->source.path, code & 0x7f, code >> 8 & 0x7f, code >> 16 & 0x7f,
		    code >> 24 & 0x7f);
}

static void drop_buffer(struct buffer *buffer)
{
	if (buffer->mapping.bytes)
		close(buffer->fd);
	mapping_close(&buffer->mapping);
}

/* Takes over `fd`. Some drivers map a buffer only through the card. */
static struct buffer *add_buffer(struct drm *drm, uint32_t handle, int fd, ino_t inode)
{
	struct buffer *buffer = &drm->buffers[drm->oldest++ % BUFFERS_MAX];
	struct drm_mode_map_dumb dumb = { .handle = handle };
	off_t size = lseek(fd, 0, SEEK_END);

	drop_buffer(buffer);
	*buffer = (struct buffer){ fd, inode };
	if (size > 0 && (mapping_open(&buffer->mapping, fd, 0, size) ||
			 (call(drm->source.fd, DRM_IOCTL_MODE_MAP_DUMB, &dumb) == 0 &&
			  mapping_open(&buffer->mapping, drm->source.fd, dumb.offset, size))))
		return buffer;
	close(fd);
	return NULL;
}

/* Sets errno on failure. */
static struct buffer *find_buffer(struct drm *drm, uint32_t handle)
{
	struct drm_prime_handle prime = { .handle = handle, .flags = DRM_CLOEXEC };
	struct stat status = { 0 };

	if (call(drm->source.fd, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime) < 0)
		return NULL;
	fstat(prime.fd, &status);
	for (struct buffer *buffer = drm->buffers; buffer < drm->buffers + BUFFERS_MAX; buffer++) {
		if (buffer->mapping.bytes && buffer->inode == status.st_ino) {
			close(prime.fd);
			return buffer;
		}
	}
	return add_buffer(drm, handle, prime.fd, status.st_ino);
}

static int find_pixels(struct drm *drm, const struct drm_mode_crtc *crtc,
		       const struct drm_mode_fb_cmd2 *fb, struct view *view, struct error *err)
{
	uint64_t pixel_size = view->format.bits / 8, stride = fb->pitches[0];

	drm->in_view = find_buffer(drm, fb->handles[0]);
	if (!drm->in_view)
		return source_fail(&drm->source, "map the screen of", err);
	if (crtc->x >= fb->width || crtc->y >= fb->height ||
	    fb->offsets[0] + (fb->height - 1) * stride + fb->width * pixel_size >
		    drm->in_view->mapping.size)
		return fail_errno(err, ERROR_DEVICE, EAGAIN,
				  "%s shows a picture that lies outside its buffer",
				  drm->source.path);
	view->pixels = drm->in_view->mapping.bytes + fb->offsets[0] + crtc->y * stride +
		       crtc->x * pixel_size;
	view->stride = stride;
	view->width = MIN(crtc->mode.hdisplay, fb->width - crtc->x);
	view->height = MIN(crtc->mode.vdisplay, fb->height - crtc->y);
	return 0;
}

/* Lets the driver make its caches agree with the processor's. */
static void bracket_read(const struct buffer *buffer, uint64_t edge)
{
	call(buffer->fd, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){ edge | DMA_BUF_SYNC_READ });
}

static int look(struct source *source, struct view *view, struct error *err)
{
	struct drm *drm = CONTAINER_OF(source, struct drm, source);
	struct drm_mode_fb_cmd2 fb;
	struct drm_mode_crtc crtc;
	int result;

	if (find_framebuffer(drm, &crtc, &fb, err) < 0)
		return -1;
	result = read_format(drm, &fb, &view->format, err);
	if (result == 0)
		result = find_pixels(drm, &crtc, &fb, view, err);
	for (size_t i = 0; i < ARRAY_SIZE(fb.handles) && fb.handles[i]; i++)
		call(source->fd, DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ fb.handles[i] });
	if (result < 0)
		return -1;
	mapping_guard(&drm->in_view->mapping);
	bracket_read(drm->in_view, DMA_BUF_SYNC_START);
	return 0;
}

static void look_away(struct source *source)
{
	bracket_read(CONTAINER_OF(source, struct drm, source)->in_view, DMA_BUF_SYNC_END);
}

static void release(struct source *source)
{
	for (int i = 0; i < BUFFERS_MAX; i++)
		drop_buffer(&CONTAINER_OF(source, struct drm, source)->buffers[i]);
}

const struct source_kind drm_kind = {
	.size = sizeof(struct drm),
	.opened = opened,
	.look = look,
	.look_away = look_away,
	.release = release,
};

#else

static int refuse(struct source *source, struct error *err)
{
	return fail(err, ERROR_INPUT,
		    "this dispctl was built without DRM, so it cannot read %s; build it with "
		    "-Ddrm=enabled, or mirror /dev/fb0",
		    source->path);
}

const struct source_kind drm_kind = { .size = sizeof(struct source), .opened = refuse };

#endif
