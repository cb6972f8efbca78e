"""Proves each theorem of the compiled code, and fails to once its fault is planted."""

import argparse
import pathlib
import shutil
import subprocess
import sys
import tempfile
import time

import llvm
from memory import Unsupported
from paths import NotProved, every_path
from solver import Solver
from theorems import THEOREMS, Run, Theorem

HERE = pathlib.Path(__file__).resolve().parent
# As in a release build. The IR needs nothing of the target but its standard library.
RUSTC = (
    "rustc --edition 2024 --crate-type cdylib --target x86_64-unknown-linux-gnu"
    " -C opt-level=3 -C codegen-units=1 --cap-lints allow --emit llvm-ir kernels.rs"
)


def compile_kernels(fault: Theorem | None) -> dict[str, llvm.Function]:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        shutil.copytree(HERE.parents[2] / "curve/src", folder, dirs_exist_ok=True)
        shutil.copy(HERE / "kernels.rs", folder)
        if fault:
            source = (folder / fault.file).read_text("utf-8")
            if source.count(fault.right) != 1:
                sys.exit(f"curve/src/{fault.file} must have {fault.right!r} once")
            (folder / fault.file).write_text(
                source.replace(fault.right, fault.wrong), "utf-8"
            )
        subprocess.run(RUSTC.split(), cwd=folder, check=True)
        return llvm.parse((folder / "kernels.ll").read_text("utf-8"))


def prove(
    theorem: Theorem, functions: dict[str, llvm.Function], solver: Solver
) -> None:
    for path in every_path(solver):
        frame = llvm.Frame(functions, path, theorem.has_adx)
        theorem.statement(Run(path, frame, theorem.statement.__name__))


def check(
    theorem: Theorem, functions: dict[str, llvm.Function], solver: Solver
) -> str | None:
    """What is wrong, if anything."""
    try:
        prove(theorem, functions, solver)
    except (NotProved, Unsupported) as error:
        return f"{type(error).__name__}: {error}"
    try:
        prove(theorem, compile_kernels(fault=theorem), solver)
    except NotProved:
        return None
    return "the planted fault goes unnoticed"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("z3", help="the solver's executable")
    parser.add_argument(
        "prefix", nargs="?", default="", help="of the theorems to check"
    )
    options = parser.parse_args()
    chosen = [t for t in THEOREMS if t.statement.__name__.startswith(options.prefix)]
    if not chosen:
        parser.error(f"no theorem starts with {options.prefix}")
    functions, solver, failures = compile_kernels(fault=None), Solver(options.z3), 0
    for theorem in chosen:
        start = time.monotonic()
        problem = check(theorem, functions, solver)
        failures += problem is not None
        name = theorem.statement.__name__ + " with ADX" * theorem.has_adx
        verdict = problem or "proved, and fails with its fault"
        print(f"{name:24} {time.monotonic() - start:5.1f}s  {verdict}", flush=True)
    solver.close()
    print(f"{len(chosen) - failures} passed, {failures} failed")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
