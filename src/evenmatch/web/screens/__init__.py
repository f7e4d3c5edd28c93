"""The work behind each screen. It runs in a worker."""

from evenmatch.web.screens import adjusting, check, choose, downloads, letters, result, saved_work

__all__ = ["adjusting", "check", "choose", "downloads", "letters", "result", "saved_work"]
