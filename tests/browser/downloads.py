"""Files into the Explorer, and out of its Files tab."""

from pathlib import Path

from playwright.sync_api import expect

from mcwidgets.widgets.panels.files.export import MENU


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def upload(page, label, path):
    with page.expect_file_chooser() as chooser:
        button(page, label).click()
    chooser.value.set_files(path)


def download(page, name):
    """The file of this name, such as "shifts.csv" or "workspace.json"."""
    page.locator(".lm-TabBar-tab", has_text="Files").click()
    content, extension = name.split(".")
    if name == "workspace.json":
        label = "Save work"
    else:
        label, title = "Download", next(title for title, entry in MENU.items() if entry[0] == content)
        page.locator(".mcw-menu select").select_option(label=f"{title} ({extension.upper()})")
    button = page.locator(".mcw-files").get_by_role("button", name=label, exact=True)
    with page.expect_download() as started:
        button.click()
    expect(button).to_be_enabled()
    assert started.value.suggested_filename.endswith(name)
    return Path(started.value.path())
