import re


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def reading(page, chart):
    """Return what the calipers on a chart read: ms, and mV."""
    text = page.locator(f"{chart}-reading").inner_text().replace("−", "-")
    return [float(number) for number in re.findall(r"[-+]?[\d.]+", text)]
