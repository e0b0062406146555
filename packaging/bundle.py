"""Makes a tarball of the command and a wheel of the module that carry their libraries.

usage: bundle.py BUILD_TREE OUTPUT_FOLDER
"""

import hashlib
import os
import platform
import re
import shutil
import struct
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Every Linux has these, and a process must hold only one of each.
OF_THE_SYSTEM = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+))\.so")


def output_of(*words: object, **variables: str) -> str:
    command = [str(word) for word in words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=os.environ | variables).stdout


def weaken_unique_symbols(library: Path) -> None:
    """The loader shares GNU_UNIQUE symbols across the whole process, even with another release of the same library."""
    dynamic_symbols, unique, weak, symbol_size, info_offset = 11, 10, 2, 24, 4
    image = bytearray(library.read_bytes())
    (headers,), (header_size, count) = struct.unpack_from("<Q", image, 0x28), struct.unpack_from("<HH", image, 0x3A)
    for header in range(headers, headers + count * header_size, header_size):
        _, kind, _, _, start, size = struct.unpack_from("<IIQQQQ", image, header)
        for info in range(start + info_offset, start + size, symbol_size) if kind == dynamic_symbols else []:
            if image[info] >> 4 == unique:
                image[info] = weak << 4 | image[info] & 0xF
    library.write_bytes(image)


def carry_libraries(binary: Path, folder: Path) -> None:
    """Each copy gets a name of its own, so that the loader takes it for no other. Their licences go beside them."""
    found = re.findall(r"(\S+) => (/\S+)", output_of("ldd", binary))
    sources = {name: Path(path).resolve() for name, path in found if not OF_THE_SYSTEM.match(name)}
    names = {
        name: name.replace(".so", f"-{hashlib.sha256(path.read_bytes()).hexdigest()[:8]}.so", 1)
        for name, path in sources.items()
    }
    (folder / "licences").mkdir(parents=True)
    copies = [Path(shutil.copy(path, folder / names[name])) for name, path in sources.items()]
    output_of("strip", binary)
    for path in [binary, *copies]:
        weaken_unique_symbols(path)
        for needed in output_of("patchelf", "--print-needed", path).split():
            if needed in names:
                output_of("patchelf", "--replace-needed", needed, names[needed], path)
        if path != binary:
            output_of("patchelf", "--set-soname", path.name, path)
        output_of("patchelf", "--set-rpath", f"$ORIGIN/{os.path.relpath(folder, path.parent)}", path)
    owners = output_of("dpkg-query", "--search", *(f"*/{path.name}" for path in sources.values()))
    for package in {line.split(":")[0] for line in owners.splitlines()} | {"libjs-three", "libcgal-dev"}:
        shutil.copy(Path("/usr/share/doc", package, "copyright"), folder / "licences" / package)


def make_tarball(build: Path, scratch: Path, destination: Path) -> Path:
    version = output_of(build / "bin/nurbify", "--version").split()[-1]
    top = scratch / f"nurbify-{version}-linux-{platform.machine()}"
    (top / "bin").mkdir(parents=True)
    carry_libraries(Path(shutil.copy(build / "bin/nurbify", top / "bin")), top / "lib")
    shutil.copytree(ROOT / "docs", top / "docs")
    shutil.copytree(ROOT / "addon", top / "addon", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ["README.md", "LICENSE"]:
        shutil.copy(ROOT / name, top)
    tarball = destination / f"{top.name}.tar.gz"
    with tarfile.open(tarball, "w:gz", compresslevel=3) as archive:
        archive.add(top, top.name)
    return tarball


def make_wheel(build: Path, scratch: Path, destination: Path) -> Path:
    python = [sys.executable, "-m"]
    offline = ["--no-build-isolation", "--no-index", "--no-deps", "--no-cache-dir"]
    output_of(*python, "pip", "wheel", *offline, "--wheel-dir", scratch, ROOT, NURBIFY_BUILD_DIR=str(build))
    (plain,) = scratch.glob("*.whl")
    output_of(*python, "wheel", "unpack", plain, "--dest", scratch / "wheel")
    (module,) = scratch.glob("wheel/*/nurbify/_core*.so")
    carry_libraries(module, module.parent / "libraries")
    output_of(*python, "wheel", "pack", module.parents[1], "--dest-dir", destination)
    return destination / plain.name


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    build, destination = (Path(word).resolve() for word in sys.argv[1:])
    destination.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for make in (make_tarball, make_wheel):
            print(make(build, Path(scratch), destination))


if __name__ == "__main__":
    main()
