"""GIF, WebP, BMP and XBM files that ImageMagick writes must read as ImageMagick reads them."""

import random
import shlex
import subprocess

import pytest
from PIL import Image

WIDTH, HEIGHT = 37, 21
PANEL = ("--chip", "oled128", "--device", "sim")


def magick(dispctl, arguments):
    """Without dithering, whose colour cache takes most of a second to set up."""
    return subprocess.run(["convert", "+dither", *shlex.split(arguments)], cwd=dispctl.folder,
                          check=True, stdout=subprocess.PIPE).stdout


def dump(dispctl, name, frames):
    """The loop count, each frame's delay, and the pixels of the chosen frames."""
    out = subprocess.run([dispctl.build / "tests/files/dump-picture", name, *map(str, frames)],
                         cwd=dispctl.folder, check=True, stdout=subprocess.PIPE).stdout
    line, pixels = out.split(b"\n", 1)
    width, height, loops, *delays = map(int, line.split())
    assert (width, height) == (WIDTH, HEIGHT)
    return loops, delays, pixels


def assert_same(ours, theirs, tolerance=0):
    """The colour of a transparent pixel does not matter."""
    assert len(ours) == len(theirs)
    for at in range(0, len(ours), 4):
        channels = range(at, at + 4) if theirs[at + 3] else [at + 3]
        assert max(abs(ours[i] - theirs[i]) for i in channels) <= tolerance, at // 4


def save_noise(path, seed, size=(WIDTH, HEIGHT), alphas=(255,)):
    """Random pixels in short runs, so that run-length coding has both kinds of data."""
    rng = random.Random(seed)
    colors = [rng.randbytes(3) for _ in range(250)]
    pixels = []
    while len(pixels) < size[0] * size[1]:
        pixels += [(*rng.choice(colors), rng.choice(alphas))] * rng.choice([1, 1, 1, 5])
    picture = Image.new("RGBA", size)
    picture.putdata(pixels[:size[0] * size[1]])
    picture.save(path)


OPAQUE, HOLES, SOFT = (255,), (0, 255, 255), (0, 90, 200, 255)
STILLS = [
    (OPAQUE, "", "gif", 0),
    (OPAQUE, "-colors 5", "gif87", 0),
    (OPAQUE, "-monochrome", "gif", 0),
    (HOLES, "-interlace GIF", "gif", 0),
    (OPAQUE, "-quality 80", "webp", 0),
    (SOFT, "-quality 80", "webp", 0),
    (SOFT, "-define webp:lossless=true", "webp", 0),
    (SOFT, "", "bmp", 0),
    (SOFT, "-define bmp3:alpha=true", "bmp3", 0),
    *[(OPAQUE, f"-alpha off {options}", version, 0)
      for version in ("bmp", "bmp2", "bmp3")
      for options in ("", "-monochrome", "-colors 13 -type Palette",
                      "-colors 200 -type Palette -compress None")],
    (OPAQUE, "-alpha off -colors 200 -type Palette -compress RLE", "bmp3", 0),
    # Readers widen short channels in different ways.
    (OPAQUE, "-alpha off -define bmp:subtype=RGB565", "bmp", 1),
    (OPAQUE, "-alpha off -define bmp:subtype=RGB555", "bmp", 1),
    # ImageMagick 6 reads a full 4-bit channel as 240.
    (SOFT, "-define bmp:subtype=ARGB4444", "bmp", 15),
    (OPAQUE, "-monochrome", "xbm", 0),
]


@pytest.mark.parametrize("alphas, options, kind, tolerance", STILLS)
def test_stills(dispctl, alphas, options, kind, tolerance):
    save_noise(dispctl.folder / "in.png", 1, alphas=alphas)
    magick(dispctl, f"in.png {options} {kind}:file")
    loops, delays, pixels = dump(dispctl, "file", [0])
    assert (loops, len(delays)) == (1, 1)
    assert_same(pixels, magick(dispctl, f"{kind}:file -depth 8 rgba:-"), tolerance)


def test_one_bit_of_alpha(dispctl):
    """ImageMagick 6 reads its own opaque pixels as half transparent, so the source is the judge."""
    save_noise(dispctl.folder / "in.png", 1, alphas=HOLES)
    magick(dispctl, "in.png -define bmp:subtype=ARGB1555 a.bmp")
    assert_same(dump(dispctl, "a.bmp", [0])[2], Image.open(dispctl.folder / "in.png").tobytes(), 8)


def assert_frames(dispctl, name, theirs, tolerance=0):
    """Frames must be right in order, repeated, skipped and after going back."""
    size = WIDTH * HEIGHT * 4
    count = len(theirs) // size
    order = [*range(count), *random.Random(2).choices(range(count), k=2 * count)]
    loops, delays, pixels = dump(dispctl, name, order)
    assert_same(pixels, b"".join(theirs[i * size:(i + 1) * size] for i in order), tolerance)
    return loops, delays


@pytest.mark.parametrize("seed", range(4))
def test_gif_disposal(dispctl, seed):
    rng = random.Random(seed)
    command = ""
    for i in range(10):
        whole = i == 0 or rng.random() < 0.3
        x, y = (0, 0) if whole else (rng.randrange(25), rng.randrange(12))
        save_noise(dispctl.folder / f"{i}.png", 10 * seed + i,
                   (WIDTH, HEIGHT) if whole else (12, 9), rng.choice([OPAQUE, HOLES]))
        command += (f"-dispose {rng.choice(['None', 'Background', 'Previous'])} -delay {i} "
                    f"-page {WIDTH}x{HEIGHT}+{x}+{y} {i}.png ")
    magick(dispctl, f"{command} -loop 0 -interlace {'GIF' if seed % 2 else 'None'} a.gif")
    theirs = magick(dispctl, "a.gif -alpha set -background none -coalesce -depth 8 rgba:-")
    assert assert_frames(dispctl, "a.gif", theirs) == (0, [100, 100, *range(20, 100, 10)])


def moving_patch(folder, alphas):
    """Frames that differ in a small area, which an encoder stores alone."""
    save_noise(folder / "ground.png", 3, alphas=alphas)
    save_noise(folder / "patch.png", 4, (8, 8), alphas)
    frames = [Image.open(folder / "ground.png").copy() for _ in range(5)]
    for i, frame in enumerate(frames):
        frame.paste(Image.open(folder / "patch.png"), (6 * i, 3 * i))
        frame.save(folder / f"{i}.png")
    return frames


@pytest.mark.parametrize("alphas", [OPAQUE, SOFT])
@pytest.mark.parametrize("lossless", ["true", "false"])
def test_webp_animation(dispctl, alphas, lossless):
    moving_patch(dispctl.folder, alphas)
    magick(dispctl, f"-delay 7 -loop 3 [0-4].png -define webp:lossless={lossless} a.webp")
    # The frames are whole. -coalesce would blend those that the file says not to.
    theirs = magick(dispctl, "a.webp -depth 8 rgba:-")
    assert assert_frames(dispctl, "a.webp", theirs)[1] == [70] * 5


@pytest.mark.parametrize("alphas", [OPAQUE, HOLES, SOFT])
def test_webp_partial_frames(dispctl, alphas):
    """ImageMagick writes whole frames, so these come from libwebp's own encoder."""
    frames = moving_patch(dispctl.folder, alphas)
    frames[0].save(dispctl.folder / "a.webp", save_all=True, append_images=frames[1:],
                   lossless=True, loop=3, duration=[15, 20, 0, 40, 1000])
    theirs = b"".join(frame.tobytes() for frame in frames)
    assert assert_frames(dispctl, "a.webp", theirs) == (3, [15, 20, 100, 40, 1000])


@pytest.mark.parametrize("stored, plays", [({}, 1), ({"loop": 0}, 0), ({"loop": 2}, 3)])
def test_a_gif_counts_repeats(dispctl, stored, plays):
    frames = moving_patch(dispctl.folder, OPAQUE)
    frames[0].save(dispctl.folder / "a.gif", save_all=True, append_images=frames[1:], **stored)
    assert dump(dispctl, "a.gif", [])[0] == plays


def test_every_format_shows_the_same_picture(dispctl):
    save_noise(dispctl.folder / "in.png", 5)
    magick(dispctl, "in.png -monochrome a.png")
    expected = dispctl.snapshot("write-image", "a.png", *PANEL).tobytes()
    for name in "a.gif", "a.webp", "a.bmp", "a.xbm":
        magick(dispctl, f"a.png -define webp:lossless=true {name}")
        data = (dispctl.folder / name).read_bytes()
        assert dispctl.snapshot("write-image", "-", *PANEL, input=data).tobytes() == expected
        cut = dispctl("write-image", "-", *PANEL, input=data[:-20], status=2)
        assert "truncated" in cut.stderr


def test_webp_orientation(dispctl):
    save_noise(dispctl.folder / "in.png", 6, (32, 16))
    picture, exif = Image.open(dispctl.folder / "in.png"), Image.Exif()
    exif[0x112] = 6
    picture.save(dispctl.folder / "a.webp", lossless=True, exif=exif)
    picture.rotate(-90, expand=True).save(dispctl.folder / "a.png")
    webp, png = (dispctl.snapshot("write-image", name, *PANEL, "--dither", "none")
                 for name in ("a.webp", "a.png"))
    assert webp.tobytes() == png.tobytes()


@pytest.mark.parametrize("name", ["it's $(a) `b`.tif", "-a.tif", "png:a.tif", "Küche 100%.tif"])
def test_the_hint_for_another_format_works_as_typed(dispctl, name):
    Image.new("RGB", (3, 2)).save(dispctl.folder / name)
    error = dispctl("write-image", *PANEL, "--", name, status=2).stderr
    subprocess.run(error.split("convert it with: ")[1], shell=True, cwd=dispctl.folder, check=True)
    assert Image.open(dispctl.folder / "out.png").size == (3, 2)
