from benchmarks.validation import SECTIONS
from benchmarks.validation.page import DOCS


def main():
    images = DOCS / "images"
    images.mkdir(exist_ok=True)
    page = DOCS / "validation.md"
    page.write_text("\n".join(module.section(images) for module in SECTIONS), encoding="utf-8")
    print(f"wrote {page}")


if __name__ == "__main__":
    main()
