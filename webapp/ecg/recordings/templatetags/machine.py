"""The recording machine's own word, for any page that has a result."""

from django import template

from webapp.ecg.recordings import machine

register = template.Library()
register.filter(machine.acute_words)
register.filter(machine.beside_ours)
