"""What is said of the installation, and of readings that come from another program."""

from edge.wording.message import worded


@worded("store_in_ram")
def store_in_ram(folder: str, system: str) -> str:
    remedy = "Turn the read-only overlay off, or move it" if system == "overlay" else "Move it"
    return f"The data in {folder} lives in RAM ({system}), and is lost at power-off. {remedy} to a writable disk."


@worded("store_on_overlay")
def store_on_overlay(folder: str) -> str:
    return f"The data in {folder} lies on an overlay, and is lost with it. Move it to a disk or volume of its own."
