"""Edits the table of places as the page does: through the text of a scheme."""

import pickle
from pathlib import Path

from command import ROOT

from evenmatch.core.market import model_of
from evenmatch.reading.markets import attempted
from evenmatch.reading.scheme.saving import scheme_text
from evenmatch.report.document import templates
from evenmatch.web.places import PlaceTable

EXAMPLES = ROOT / "examples"


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


class Editor:
    def __init__(self, files, *arguments, **options):
        self._files = {
            Path(name): data.encode() if isinstance(data, str) else data
            for name, data in files.items()
        }
        attempt = attempted(self._files, *arguments, **options)
        self.market, self.scheme, self.refusals = attempt.market, attempt.proposal.scheme, ()
        self.table = self.market and PlaceTable.of(self.market, self.scheme)

    def post(self, form):
        form = {name: [texts] if isinstance(texts, str) else texts for name, texts in form.items()}
        self.table, scheme = pickle.loads(pickle.dumps(self.table)).edited(self.scheme, form)
        self.text = scheme_text(scheme, Path(), {})
        attempt = attempted({**self._files, Path("s.toml"): self.text.encode()}, "s.toml")
        self.scheme, self.refusals = attempt.proposal.scheme, attempt.faults
        if attempt.market:
            self.market = attempt.market
            self.table = self.table.carried_to(PlaceTable.of(self.market, self.scheme))
        return self

    def form(self):
        """What a browser would send, if nothing were typed."""
        rows, caps = self.table.shown, self.table.cap_rows
        return {
            "places-row": [row.key for row in rows],
            **{field: [row.texts[c] for row in rows] for c, _, field in self.table.columns},
            "places-capped": [row.key for row in caps],
            "places-cap": [row.text for row in caps],
            "places-paste": [self.table.paste],
        }

    def type(self, column, texts):
        """Into the rows of these places, or of these supervisors for a cap."""
        form, field = self.form(), "seats" if column == "seats" else f"places-{column}"
        names = [row.name for row in self.table.cap_rows] if column == "cap" else self.names
        for name, text in texts.items():
            form[field][names.index(name)] = text
        return self.post(form)

    def paste(self, text, into=None):
        at = into and f"places-{into[0]}-{self.table.shown[self.names.index(into[1])].key}"
        return self.post({**self.form(), "places-paste": text, "places-paste-at": at or ""})

    def every(self, column, text):
        return self.post({**self.form(), f"places-every-{column}": text})

    @property
    def names(self):
        return [row.place.name for row in self.table.shown]

    @property
    def faults(self):
        return " | ".join([*self.table.faults, *self.refusals])

    @property
    def saved(self):
        assert not self.faults
        return self.market.to_dicts()

    @property
    def notes(self):
        return model_of(self.market).origin.notes

    @property
    def html(self):
        return templates("evenmatch.web").get_template("places.html").render(place_table=self.table)
