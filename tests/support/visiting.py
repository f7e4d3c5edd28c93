"""The page's screens with no server and no browser: each form is posted whole, by its labels."""

from html.parser import HTMLParser

from evenmatch.web.plan import File
from evenmatch.web.posting import Posted
from evenmatch.web.screen import Position
from evenmatch.web.screens import check
from evenmatch.web.uploads import plan_of

HERE = Position("/step/here", "/")


class Page(HTMLParser):
    def __init__(self, screen):
        super().__init__()
        self.screen, self.text = screen, ""
        #: Each has its attributes, the value that a browser would post, and any options.
        self.controls, self._labels, self._open, self._reading = [], {}, None, None
        self.feed(screen.html.decode())

    def handle_starttag(self, tag, attributes):
        own = dict(attributes) | {"tag": tag, "text": ""}
        if tag in ("input", "select", "textarea", "button"):
            self.controls.append(own | {"options": []})
            self._open = self.controls[-1]
            self._reading = self._open if tag in ("textarea", "button") else None
        elif tag == "option" and self._open["tag"] == "select":
            self._open["options"].append(own)
            self._reading = own
        elif tag == "label":
            self._reading = self._labels[own.get("for")] = own

    def handle_endtag(self, tag):
        if tag in ("option", "label", "textarea", "button"):
            self._reading = None

    def handle_data(self, data):
        self.text += data
        if self._reading is not None:
            self._reading["text"] += data

    def label_of(self, control):
        label = self._labels.get(control.get("id", 0), {}).get("text")
        return control.get("aria-label") or label or control["text"]

    def find(self, label):
        label, nth = (label, 0) if isinstance(label, str) else label
        found = [c for c in self.controls if self.label_of(c) == label]
        assert found, f"{label!r} is not among {[self.label_of(c) for c in self.controls]}"
        return found[nth]

    def value(self, label):
        return _value(self.find(label), "text")

    def posted(self, changes):
        fields, files = {}, []
        changed = {id(self.find(label)): value for label, value in changes.items()}
        for control in (control for control in self.controls if "name" in control):
            value = changed.get(id(control), _value(control, "value"))
            if id(control) in changed and control["options"]:
                value = {o["text"]: o["value"] for o in control["options"]}[value]
            if isinstance(value, tuple):
                files.append(File(*value, control["name"]))
            elif value not in (None, False):
                fields.setdefault(control["name"], []).append("on" if value is True else value)
        return Posted(fields, files)

    def change(self, changes):
        """A value is an option's words, True to tick or press, or a file's name and bytes."""
        plan, state = self.screen.plan, self.screen.state
        return Page(check.edited(HERE, plan, state, self.posted(changes)))

    def one_by_one(self, *changes):
        page = self
        for label, value in changes:
            page = page.change({label: value})
            assert not page.screen.state.opened().refusals
        return page

    def compare(self, changes=()):
        plan, state = self.screen.plan, self.screen.state
        return Page(check.compared(HERE, plan, state, self.posted(dict(changes))))

    @property
    def market(self):
        return self.screen.plan.attempt().outcome()


def _value(control, part):
    if control["options"]:
        return next((o for o in control["options"] if "selected" in o), control["options"][0])[part]
    if control["tag"] == "button" or control.get("type") == "file":
        return None
    if control.get("type") == "checkbox":
        return "checked" in control
    return (
        control["text"].removeprefix("\n")
        if control["tag"] == "textarea"
        else control.get("value", "")
    )


def visit(**boxes):
    """Each box has a path, text, or a list of paths."""
    files = [
        File(f"{box}.csv", each.encode(), box)
        if isinstance(each, str)
        else File(each.name, each.read_bytes(), box)
        for box, given in boxes.items()
        for each in (given if isinstance(given, list) else [given])
    ]
    return Page(check.first(HERE, plan_of(files)))
