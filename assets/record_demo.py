#!/usr/bin/env python3
"""Records demo.gif from the real binary, running in a pseudo-terminal.

    pip install pyte pillow      # and the font DejaVu Sans Mono, with fontconfig
    cargo build --release && python3 assets/record_demo.py [BINARY]
"""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path
from typing import Self

import pyte
from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(sys.argv[1]).resolve() if sys.argv[1:] else ROOT / "target/release/tsld"
COLUMNS, ROWS = 100, 30
FONT_SIZE, CELL_WIDTH, CELL_HEIGHT, MARGIN, CAPTION_HEIGHT = 15, 9, 18, 10, 36
BACKGROUND, FOREGROUND, CAPTION = "#1c1f26", "#d8dee9", "#33415c"
COLOURS = {
    "black": "#1c1f26", "red": "#f0717b", "green": "#9ad17b", "brown": "#ebc576", "blue": "#72aef5",
    "magenta": "#cf94ec", "cyan": "#62c7d3", "white": "#d8dee9", "brightblack": "#7d8799",
}
PATIENCE_SECONDS = 30
MAX_SECONDS, MAX_BYTES = 40, 2_000_000


def font(style: str) -> ImageFont.FreeTypeFont:
    found = subprocess.check_output(["fc-match", "-f", "%{file}", f"DejaVu Sans Mono:{style}"], text=True)
    return ImageFont.truetype(found, FONT_SIZE)


class Recording:
    """The debugger on a screen of its own, and the frames taken of it so far."""

    def __init__(self, folder: str, arguments: list[str]) -> None:
        self.keyboard, terminal = pty.openpty()
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        self.process = subprocess.Popen(
            [BINARY, *arguments, "--color", "always"],
            cwd=folder, stdin=terminal, stdout=terminal, stderr=terminal, start_new_session=True)
        self.screen = pyte.Screen(COLUMNS, ROWS)
        self.stream = pyte.ByteStream(self.screen)
        self.fonts = {False: font("regular"), True: font("bold")}
        self.frames: list[Image.Image] = []
        self.milliseconds: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()

    def scene(self, keys: str, caption: str, seconds: float, shows: str = "") -> None:
        """Presses keys, waits for the screen to show a text and to settle, and holds it."""
        os.write(self.keyboard, keys.encode())
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            while select.select([self.keyboard], [], [], 0.8)[0]:
                self.stream.feed(os.read(self.keyboard, 1 << 16))
            text = "\n".join(self.screen.display)
            if shows in text:
                break
            if time.monotonic() > deadline:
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


def type_error(folder: str) -> Recording:
    program = Path(folder, "backwards.pl")
    program.write_text((ROOT / "examples/bug_append.pl").read_text())
    with Recording(folder, [program.name, "-q", "backwards([1,2,3], Result)"]) as demo:
        demo.scene("", "This should reverse a list, but Prolog only says: false.", 2.5, "step 0")
        for _ in range(3):
            demo.scene("n", "n  steps through the derivation", 0.8)
        demo.scene("c", "c  runs on: one step is wrong, not just false", 3, "! wrong")
        demo.scene("w", "w  says why, with a fix that it has tried", 5, "apply fix")
        demo.scene("A\r", "A  applies it, and the query runs again", 2.5, "Result = [3, 2, 1]")
    return demo


def wrong_answer(folder: str) -> Recording:
    program = Path(folder, "sort.pl")
    program.write_text((ROOT / "examples/bug_mergesort.pl").read_text())
    with Recording(folder, [program.name, "-q", "mergesort([72,91,72,80], Sorted)"]) as demo:
        demo.scene("cV", "This sort loses a number.  V  shows what each call gave", 4, "[72, 72, 80]")
        demo.scene("H\r", "H  hunts it down: is this call right?  No", 2.5, "question 1")
        demo.scene("n", "Is this one?  Yes", 1.8, "question 2")
        demo.scene("y", "And this?  No", 1.8, "question 3")
        demo.scene("ny", "One clause is left", 3.5, "clause 10 of merge/3 is wrong")
        demo.scene("X", "X  has a change with which every test passes", 4, "(A applies)")
        demo.scene("A\r", "A  applies it", 3, "4 passed")
    return demo


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        acts = [type_error(folder), wrong_answer(folder)]
    frames = [frame for act in acts for frame in act.frames]
    milliseconds = [held for act in acts for held in act.milliseconds]
    gif = ROOT / "demo.gif"
    first, *rest = frames
    first.save(gif, save_all=True, append_images=rest, duration=milliseconds, loop=0, optimize=True)
    seconds, size = sum(milliseconds) / 1000, gif.stat().st_size
    print(f"{gif.name}: {seconds} s, {size} bytes")
    if seconds >= MAX_SECONDS or size >= MAX_BYTES:
        raise SystemExit("it is too long or too large")


if __name__ == "__main__":
    main()
