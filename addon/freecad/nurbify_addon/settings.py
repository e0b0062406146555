"""What the user may choose, and the command's flags for it."""

import re
from dataclasses import dataclass

SHAPES = {
    "Automatic": "auto",
    "Part with exact faces": "part",
    "Free-form faces": "network",
    "One surface": "patch",
    "One tube": "tube",
}
NAMES_OF_FLAGS = {
    "tolerance": "Tolerance",
    "shape": "Shape",
    "symmetry": "Symmetry",
    "thicken": "Wall thickness",
    "round": "Rounding",
}


@dataclass(frozen=True)
class Settings:
    """Lengths are in millimetres, and 0 leaves one out."""

    tolerance: float = 0.0
    shape: str = "Automatic"
    symmetry: bool = False
    thickness: float = 0.0
    rounding: float = 0.0

    def flags(self) -> list[str]:
        lengths = {"tolerance": self.tolerance, "thicken": self.thickness, "round": self.rounding}
        flags = [f"--{name}={length!r}" for name, length in lengths.items() if length]
        flags.append(f"--shape={SHAPES[self.shape]}")
        if SHAPES[self.shape] == "network":
            flags.append("--merge")
        if self.symmetry:
            flags.append("--symmetry=auto")
        return flags


def in_panel_words(message: str) -> str:
    """The command's message as a sentence about the panel's fields, without advice that the panel cannot follow."""
    message = re.sub(r" or --(outliers|budget)( [\d.e+-]*\d)?|--budget [\d.]+, ", "", message)
    for name, flag in SHAPES.items():
        message = message.replace(f"--shape {flag}", f'the shape "{name}"')
    for flag, name in NAMES_OF_FLAGS.items():
        message = message.replace(f"--{flag}", name)
    return message[:1].upper() + message[1:].rstrip(".") + "."
