#!/usr/bin/env python3
"""Records demo.gif from the real binary, running in a pseudo-terminal.

    pip install pyte pillow      # and the font DejaVu Sans Mono, with fontconfig
    cargo build --release && python3 assets/record_demo.py
"""

import fcntl
import os
import pty
import select
import struct
import subprocess
import tempfile
import termios
from pathlib import Path

import pyte
from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS = 100, 30
FONT_SIZE, CELL_WIDTH, CELL_HEIGHT, MARGIN, CAPTION_HEIGHT = 15, 9, 18, 10, 36
BACKGROUND, FOREGROUND, CAPTION = "#1c1f26", "#d8dee9", "#33415c"
COLOURS = {
    "black": "#1c1f26", "red": "#f0717b", "green": "#9ad17b", "brown": "#ebc576", "blue": "#72aef5",
    "magenta": "#cf94ec", "cyan": "#62c7d3", "white": "#d8dee9", "brightblack": "#7d8799",
}
MAX_SECONDS, MAX_BYTES = 30, 2_000_000


def font(style: str) -> ImageFont.FreeTypeFont:
    found = subprocess.check_output(["fc-match", "-f", "%{file}", f"DejaVu Sans Mono:{style}"], text=True)
    return ImageFont.truetype(found, FONT_SIZE)


class Recording:
    """The debugger on a screen of its own, and the frames taken of it so far."""

    def __init__(self, folder: str, arguments: list[str]) -> None:
        self.keyboard, terminal = pty.openpty()
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        self.process = subprocess.Popen(
            [ROOT / "target/release/tsld", *arguments, "--color", "always"],
            cwd=folder, stdin=terminal, stdout=terminal, stderr=terminal, start_new_session=True)
        self.screen = pyte.Screen(COLUMNS, ROWS)
        self.stream = pyte.ByteStream(self.screen)
        self.fonts = {False: font("regular"), True: font("bold")}
        self.frames: list[Image.Image] = []
        self.milliseconds: list[int] = []

    def scene(self, keys: str, caption: str, seconds: float, shows: str = "") -> None:
        """Presses keys, waits for the screen to settle, and holds it."""
        os.write(self.keyboard, keys.encode())
        while select.select([self.keyboard], [], [], 0.8)[0]:
            self.stream.feed(os.read(self.keyboard, 1 << 16))
        text = "\n".join(self.screen.display)
        if shows not in text:
            raise SystemExit(f"the screen lacks {shows!r}:\n{text}")
        self.frames.append(self.picture(caption))
        self.milliseconds.append(round(seconds * 1000))

    def picture(self, caption: str) -> Image.Image:
        width, height = COLUMNS * CELL_WIDTH + 2 * MARGIN, ROWS * CELL_HEIGHT + 2 * MARGIN
        image = Image.new("RGB", (width, height + CAPTION_HEIGHT), BACKGROUND)
        draw = ImageDraw.Draw(image)
        for row in range(ROWS):
            for column in range(COLUMNS):
                self.draw_cell(draw, self.screen.buffer[row][column], column, row)
        draw.rectangle((0, height, width, height + CAPTION_HEIGHT), fill=CAPTION)
        draw.text((width / 2, height + CAPTION_HEIGHT / 2), caption, "#ffffff", self.fonts[True], anchor="mm")
        return image

    def draw_cell(self, draw: ImageDraw.ImageDraw, cell: pyte.screens.Char, column: int, row: int) -> None:
        ink, paper = colour(cell.fg, FOREGROUND), colour(cell.bg, BACKGROUND)
        if cell.reverse:
            ink, paper = paper, ink
        x, y = MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT
        right, bottom = x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1
        draw.rectangle((x, y, right, bottom), fill=paper)
        draw.text((x, y), cell.data, ink, self.fonts[cell.bold])
        if cell.underscore:
            draw.line((x, bottom, right, bottom), fill=ink)


def colour(name: str, default: str) -> str:
    """pyte names a colour, or gives xterm's value for one that came by number."""
    by_value = dict(zip(pyte.graphics.FG_BG_256, COLOURS.values()))
    return COLOURS.get(name) or by_value.get(name) or default


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "backwards.pl")
        source = (ROOT / "examples/bug_append.pl").read_text()
        program.write_text(source)
        demo = Recording(folder, [program.name, "-q", "backwards([1,2,3], Result)"])
        try:
            demo.scene("", "This should reverse a list, but Prolog only says: false.", 3, "step 0")
            for _ in range(6):
                demo.scene("n", "n  steps through the derivation", 0.9)
            demo.scene("c", "c  runs to the end: one step is wrong, not just false", 3.5, "wrong")
            demo.scene("w", "w  says why, and how to mend it", 7, "[X]")
            program.write_text(source.replace("append(Rest, X,", "append(Rest, [X],"))
            demo.scene("", "Save the fix, and the query runs again", 5, "Result = [3, 2, 1]")
        finally:
            demo.process.terminate()
            demo.process.wait()
    gif = ROOT / "demo.gif"
    first, *rest = demo.frames
    first.save(gif, save_all=True, append_images=rest, duration=demo.milliseconds, loop=0, optimize=True)
    seconds, size = sum(demo.milliseconds) / 1000, gif.stat().st_size
    print(f"{gif.name}: {seconds} s, {size} bytes")
    if seconds >= MAX_SECONDS or size >= MAX_BYTES:
        raise SystemExit("it is too long or too large")


if __name__ == "__main__":
    main()
