"""What a heading says that its column holds. These words settle what structure leaves open."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In lower case, without accents, and with single spaces between its words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = (c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f")
    return " ".join(
        re.findall(r"[^\W_]+|#", unicodedata.normalize("NFC", "".join(letters)).casefold())
    )


def fits(pattern: str) -> Callable[[str], bool]:
    """It is compiled when first used, since importing should be quick."""
    return lru_cache(1024)(lambda text: bool(re.fullmatch(pattern, plain(text[:300]))))


def has(pattern: str) -> Callable[[str], bool]:
    return fits(rf".*(?<![a-z])(?:{pattern})(?![a-z]).*")


_PERSON = (
    r"students?|pupils?|people|persons?|mentees?|members?|applicants?|participants?|residents?"
    r"|candidates?|doctors?|child|who|left|eleves?|etudiante?s?|schuler(in)?|studierende"
    r"|teilnehmer(in)?|alumn[oa]s?|estudiantes?|alun[oa]|studente|leerling|campers?|reviewers?"
    r"|volunteers?|attendees?|employees?|kind|enfant"
)
_NAME = (
    r"names?|noms?|nombres?|nome|naam|navn|namn|nimi|nama|nev|ad soyad|имя|фио|名前|氏名|姓名"
    r"|이름|성명"
)
_OF_WHAT = r"( (group|team|class))?( (size|students|people|number( of students)?|capacity|seats))?"
_HOW_MANY = r"how many|number of|wie viele?|combien|cuant[oa]s"
_ID = r"id|ids|no|nr|num|number|#|code"

is_plain_name = fits(
    rf"((what is )?(your|full|votre|ihr|dein|tu|su|{_PERSON})( s)? )*({_NAME})( \w+)?"
)
mentions_name = has(_NAME)
is_given_name = fits(
    rf"((your|{_PERSON})( s)? )?(first ?name|given name|forename|fname|vorname|prenom|voornaam"
    r"|nombre|nome|fornamn|fornavn|imie|jmeno|имя|名|이름)"
)
is_family_name = fits(
    rf"((your|{_PERSON})( s)? )?(last ?name|family name|surname|lname|nachname|familienname"
    r"|nom( de famille)?|achternaam|apellidos?|cognome|sobrenome|efternamn|ett?ernavn"
    r"|nazwisko|prijmeni|фамилия|姓|성)"
)
is_person = fits(rf"({_PERSON})( ({_ID}|name))?")
mentions_people = has(rf"{_PERSON}|personen|personnes|personas|kinder|children|teilnehmende")
is_place = has(
    r"projects?|places?|topics?|groups?|courses?|options?|program(me)?s?|schools?|hospitals?"
    r"|mentors?|right|projekte?|projets?|proyectos?|workshops?|activit(y|ies)|ateliers?|kurse?"
)
#: Unlike a group or a mentor, these never choose.
is_thing = fits(
    r"(projects?|topics?|courses?|workshops?|activit(y|ies)|shifts?|slots?|papers?|kurs|projekt"
    r"|projet|atelier|proyecto)( (name|title|code|id))?"
)
is_supervisor = has(r"supervis\w+|lecturers?|advis[eo]rs?|tutors?|teachers?|staff|betreuer\w*")
is_id = fits(rf"(\w+ )?({_ID})|\w*nummer|index")
is_attribute = fits(
    r"((your|current|school|study|academic) )?(year|age|grade|class|semester|gender|sex)( level"
    r"| group| of study)?|room|floor|(phone|mobile|tel\w*)( number)?|zip|post ?code|total|sum|rank"
    r"|merit|(total |exam )?(score|mark|points|c?gpa|average)|progress|duration.*|finished|status"
    rf"|({_HOW_MANY})( .*)?|how old .*|alter|klasse|jahrgang|raum"
    r"|classe|salle|edad|grado|curso|idade|eta|leeftijd|klas"
)
asks_how_many = fits(rf"({_HOW_MANY})( .*)?")
is_personal_id = fits(rf"({_PERSON}|matric\w*|candidate|employee|user) ?({_ID})|matrikel\w*")
#: These number the answers, not the people.
is_response_id = has(
    r"respon\w+|submission|entry|record|token|session|collector|ip|antwort\w*|repon\w+|respuesta"
)
is_email = has(r"e ?mail\w*|courriel|correo|username")
is_time = fits(
    r"time ?stamp|date|time|submitted( at| on)?|(start|end|completion|recorded|last modified"
    r"|submission) (time|date)|zeitstempel|horodateur|marca temporal"
)
is_comment = has(
    r"comments?|notes?|remarks?|anything|why|reasons?|kommentar\w*|anmerkung\w*|bemerkung\w*"
    r"|commentaires?|remarques?|comentarios?"
)
is_capacity = fits(
    r"(max(imum)? )?(capacity|capacities|cap|seats|places|spots|slots|quota|vacancies|positions"
    rf"|kapazitat|platze|capacite|capacidad|plazas)|max(imum)?{_OF_WHAT}|upper (bound|quota)"
    r"|(number|no|num) (of )?(pos|positions|places|seats|students)"
)
mentions_capacity = has(
    r"max\w*|capac\w+|kapaz\w+|seats?|spots?|slots?|places|sizes?|limit\w*|quota|vacanc\w+|cupos?"
    r"|vagas|posti|plazas|effectifs?|\w*(platze|plaatsen|grosse|groesse|grootte)|定員|容量|名额|정원"
)
mentions_minimum = has(r"min|min(im|dest)\w*|least")
is_minimum = fits(rf"min(imums?)?{_OF_WHAT}|lower (bound|quota)")
mentions_choice = has(
    r"choices?|pref(erence)?s?|picks?|rank(ing)?|priority|wish|choix|v(oe|œ)ux?|opcion|opcao|keuze"
    r"|scelta|prefer\w+|voorkeur\w*|[a-z]*(wahl|wunsch)|志望|希望|志愿"
)
mentions_reserve = has(r"back ?up|reserves?|alternat\w+|fall ?back|ersatz\w*|reserva")
mentions_liking = has(r"rate|interest\w*|like|keen|availab\w+|want|bid|gern|souhait\w*")
mentions_refusal = has(
    r"not|no|never|cannot|(can|don|won) t|avoid|least|worst|veto|exclu\w+|dislikes?|conflicts?"
    r"|nicht|kein\w*|pas|nao|niet"
)
mentions_ticks = has(r"tick|check|all that|select all|ankreuz\w+|coche[zr]|marque")
mentions_rank = has(r"rank(ing|s)?|position|order|rang|platz|priority|pref(erence)?|choice|turn")
#: Unlike "priority", these leave no doubt that the lowest is best.
mentions_order = has(r"rank(ing|s)?|position|order|rang|platz|turn")
mentions_score = has(r"scores?|marks?|gpa|points|average|rating|stars|punkte")
_TAKEN = (
    r"papers?|reviews?|submissions?|proposals?|courses?|electives?|modules?|classes|workshops?"
    r"|activities|sessions?|shifts?|slots?|projects?|places|clubs?|assignments?|tasks?|kurse"
    r"|schichten|gutachten|ateliers|cours|activites|articles|cursos|talleres|actividades|turnos"
)
_UNTAKEN = r"hours?|years?|times|have you|did you|last|before|previous\w*|already|completed|so far"
#: How many places someone takes.
asks_load = fits(
    rf"(?!.*\b({_UNTAKEN})\b)(.*\b({_HOW_MANY}|max\w*|num|no of)( \w+){{0,2}} ({_TAKEN})\b.*"
    r"|.*\bhow many ((can|could|would|will|do) you( \w+){0,3} "
    r"(review|take|do|attend|want|like|handle)\b.*)"
    r"|how many|(max\w*|review\w*|course) load)"
)
_is_bare_load = fits(r"(work ?)?loads?|quota|capacity|max(imum)?|(at )?most|upper( bound)?|limit")
heads_least = fits(r"(.* )?(min|min(im|dest)\w*|least|fewest|lower)( .*)?")
_MEETING = r"lecture|tutorial|lab|practical|seminar|discussion|recitation"
_START, _END = r"start|begin|beginn|from|von|debut", r"end|finish|until|ende|bis|fin"
_TIMES = (
    r"periods?|slots?|blocks?|sessions?|times?|(week ?)?days?|dates?|terms?|semesters?|weeks?"
    r"|rounds?|when|meets|schedule|zeit(en|raum)?|uhrzeit|tage?|wochentag|termine?|stunde"
    r"|periodes?|jours?|creneaux?|horaires?|heure|dias?|periodos?|horarios?|hora|turno|giorno"
    r"|orario|dag|tijd|ronde"
)
heads_times = fits(
    rf"(time ?)?({_TIMES}|({_START}|{_END})s?)( ?(and )?times?| of week| \d+)?"
    rf"|({_MEETING}|meeting|class|course|event|workshop|activity|{_START}|{_END})"
    r" (time ?slot|slot|time|day|period|block)s?"
    rf"|(time ?slot|slot|time|day|period|block)s? ({_MEETING}|{_START}|{_END})"
)
mentions_times = has(r"\w*(times?|slots?|zeit)|periods?|blocks?|days?|schedule")
heads_an_end = fits(rf"(time )?({_END})s?( ?time)?")


def meeting_in(text: str) -> str:
    """Which of a course's meetings the heading is for: "lab", or the "2" of "Day 2"."""
    return " ".join(re.findall(rf"\b(?:{_MEETING})\b|\d+$", plain(text[:300])))


heads_activities = fits(
    r"(activit(y|ies|e|a)|actividad|aktivitat|activiteit|courses?|subjects?|workshops?|modules?"
    r"|electives?|clubs?|kurs|fach|angebot|atelier|cours|curso|taller)( (name|title|code|id))?"
)
heads_sessions = fits(r"((section|session|place|class|group)( (name|code|id))?|name|code|id|crn)")
is_merit = fits(r"(merit|class|cohort|overall)( rank)?|rank")


def may_head_loads(text: str) -> bool:
    return asks_load(text) or _is_bare_load(text)


def is_known(text: str) -> bool:
    """Whether it is a heading, rather than someone's name."""
    is_identity = is_person(text) or is_time(text) or _is_bare(text)
    return (
        is_identity
        or text.count("\\") == 1
        or is_plain_name(text)
        or (is_email(text) and "@" not in text)
    )


_is_bare = fits(
    rf"(\w+ )?({_ID})|project|place|programm?e?|school|hospital|mentor|supervisor|right|voter"
)
