"""A browser's tab for the test client: it posts what the page's own form holds."""

from html.parser import HTMLParser


class Forms(HTMLParser):
    """`by_button` gives each form's action and values, by the text of its buttons."""

    def __init__(self, page):
        super().__init__()
        self.by_button, self.form, self.inside, self.name = {}, ("", {}), None, None
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        attrs, values = dict(attrs), self.form[1]
        self.inside = tag
        is_sent = attrs.get("type") not in ("checkbox", "radio") or "checked" in attrs
        if tag == "form":
            self.form = (attrs.get("action", ""), {})
        elif tag in ("select", "textarea"):
            self.name = attrs["name"]
        elif tag == "option" and ("selected" in attrs or self.name not in values):
            values[self.name] = attrs["value"]
        elif tag == "input" and "name" in attrs and is_sent:
            values.setdefault(attrs["name"], []).append(attrs.get("value", ""))

    def handle_data(self, data):
        if self.inside == "button":
            self.by_button[data] = self.form
        elif self.inside == "textarea":
            self.form[1][self.name] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.inside = None


class Tab:
    def __init__(self, client, url):
        self.client, self.response = client, client.get(url)

    @property
    def text(self):
        return self.response.text

    def press(self, button, **typed):
        action, values = Forms(self.text).by_button[button]
        self.posted = (action or self.response.request["PATH_INFO"], values | typed)
        return self.reload()

    def reload(self):
        self.response = self.client.post(*self.posted, follow=True)
        return self
