"""Exports in the shapes of Google Forms, Microsoft Forms, Moodle and Qualtrics, as text and as workbooks."""

import csv
import io

import pytest
from as_read import edges_of, read, refusal, told
from saved_files import workbook

WISHES = [("Ann Lee", "Art", 1), ("Ann Lee", "Band", 2), ("Bo Ng", "Band", 1), ("Bo Ng", "Art", 2)]
NAMES, PARTS, SURNAMES_FIRST = ("Ann Lee", "Bo Ng"), ("Ann,Lee", "Bo,Ng"), ("Lee,Ann", "Ng,Bo")
OPTIONS, NUMBERS = ("Art,Band", "Band,Art"), ("1,2", "2,1")


def export(header, people=NAMES, answers=OPTIONS, sent="5.1.2026 9:01:11"):
    rows = (f"{sent},{who},{own}" for who, own in zip(people, answers, strict=True))
    return "\n".join([header, *rows]).encode()


def grid(question, answers=NUMBERS):
    return export(f"Timestamp,Name,{question} [Art],{question} [Band]", answers=answers)


EXPORTS = {
    "german": export("Zeitstempel,Name,Vorname,Erstwahl,Zweitwahl", SURNAMES_FIRST),
    "french": export("Horodateur,Nom,Prénom,Vœu n°1,2ème choix", SURNAMES_FIRST),
    "spanish": export("Marca temporal,Nombre,Apellidos,Primera opción,Segunda opción", PARTS),
    "portuguese": export("Carimbo de data/hora,Nome completo,1ª opção,2ª opção"),
    "italian": export("Informazioni cronologiche,Cognome,Nome,Prima scelta,Seconda scelta", SURNAMES_FIRST),
    "dutch": export("Tijdstempel,Voornaam,Achternaam,Eerste keuze,2de keuze", PARTS),
    "a first choice in other words": export("Timestamp,Name,What would you like most?,Your second choice"),
    "a reserve": export("Timestamp,Name,1st choice,Reserve"),
    "a parent responds": export(
        "Timestamp,Your name,Child's name,Choice 1,Choice 2", ("Pat,Ann Lee", "Pat,Bo Ng")
    ),
    "a teacher's name": export(
        "Timestamp,Teacher name,Name in full,Choice 1,Choice 2", ("Ito,Ann Lee", "Ito,Bo Ng")
    ),
    "a quiz": export(
        "Timestamp,Name,1st choice,1st choice [Score],2nd choice,2nd choice [Score]",
        answers=("Art,-- / 0,Band,-- / 0", "Band,-- / 0,Art,-- / 0"),
    ),
    "a page for each year": export(
        "Timestamp,Name,1st choice,2nd choice,1st choice,2nd choice", answers=("Art,Band,,", ",,Band,Art")
    ),
    "a rating where 1 is best": grid("Rate the clubs (1 = best)"),
    "french grid": grid("Classez", ("1er choix,2ème choix", "2ème choix,1er choix")),
    "numbered list": export("Timestamp,Name,Preferences", answers=('"1. Art, 2. Band"', '"1. Band, 2. Art"')),
    "microsoft in french": export(
        "ID,Heure de début,Heure de fin,Adresse de messagerie,Nom,Votre nom,Classez les ateliers",
        answers=("Art;Band;", "Band;Art;"),
        sent="1,1/5/26 9:00,1/5/26 9:05,anonymous,",
    ),
    "microsoft likert": export(
        "Id,Start time,Completion time,Name,Rank the clubs.Art,Rank the clubs.Band",
        answers=("1st,2nd", "2nd,1st"),
        sent="1,1/5/26 9:00,1/5/26 9:05",
    ),
    "moodle feedback": export(
        "User full name,Groups,Date,(a) First choice,(b) Second choice",
        [f'{name},,"Monday, 5 January 2026, 9:00 AM"' for name in NAMES],
    ).replace(b"5.1.2026 9:01:11,", b""),
    "qualtrics": export(
        "RecordedDate,Q1,Q2_1,Q2_2\nRecorded Date,Your name,Rank the clubs - Art,Rank the clubs - Band\n"
        + ",".join(['"{""ImportId"":""x""}"'] * 4),
        answers=NUMBERS,
    ),
    "two files in one": b"Name,rank1,rank2\nAnn Lee,Art,Band\nName,rank1,rank2\nBo Ng,Band,Art\nTotal,2,2",
    "padded with zeros": b"Name,rank1,rank2,rank3,rank4\nAnn Lee,Art,Band,0,0\nBo Ng,Band,Art,0,0",
}


def as_workbook(content):
    rows = csv.reader(io.StringIO(content.decode()))
    return workbook(Responses=[[int(cell) if cell.isdigit() else cell for cell in row] for row in rows])


@pytest.mark.parametrize("save", [bytes, as_workbook])
@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_the_same_wishes(name, save):
    problem = read(save(EXPORTS[name]))
    assert (edges_of(problem), problem.model.minimize, told(problem, "warning")) == (WISHES, True, "")


@pytest.mark.parametrize(
    "header", ["Отметка времени,ФИО,Приоритет 1,Приоритет 2", "Tidstämpel,Namn,Förstahandsval,Andrahandsval"]
)
def test_choices_in_an_unknown_language_show_in_their_cells(header):
    guessed = read(export(header, sent="2026-01-05 09.01.11"))
    assert edges_of(guessed) == WISHES
    assert "--choices 3..4" in told(guessed, "warning")
    confirmed = read(export(header), choices="3..4")
    assert (edges_of(confirmed), told(confirmed)) == (WISHES, "")


@pytest.mark.parametrize(
    ("content", "advice", "options", "weights"),
    [
        (export("Timestamp,Name,Art,Band", answers=NUMBERS), "--matrix", {"matrix": True}, [1, 2, 2, 1]),
        (grid("Preference on a scale", ("5,5", "4,2")), "ratings or ranks", {"matrix": True}, [5, 5, 4, 2]),
        (grid("Preference", ("5,5", "4,4")), "ratings or ranks", {"matrix": True}, [5, 5, 4, 4]),
        (grid("Clubs", ("1 (least),2 (most)", "2 (most),")), "--scores 1,2", {"scores": "1,2"}, [1, 2, 2]),
    ],
)
def test_numbers_of_which_more_may_be_better_are_asked_about(content, advice, options, weights):
    assert advice in refusal(content)
    problem = read(content, **options)
    assert ([weight for *_, weight in edges_of(problem)], problem.model.minimize) == (weights, False)


def test_tick_boxes_and_a_single_question_have_first_choices_only():
    ticks = export(
        "Timestamp,Name,Which do you prefer? (tick all that apply)", answers=('"Art, Band"', "Band")
    )
    assert edges_of(read(ticks)) == [("Ann Lee", "Art", 1), ("Ann Lee", "Band", 1), ("Bo Ng", "Band", 1)]
    single = export("Timestamp,Name,Year,Which club?", answers=("7,Art", "8,Band"))
    assert edges_of(read(single)) == [("Ann Lee", "Art", 1), ("Bo Ng", "Band", 1)]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (b'name,choices\nAnn,Art; Band\nBo,"Band, Art"', '"Band, Art" is read as one option'),
        (b"name,choices\nAnn,A;B;C;D\nBo,A;B;C\nCy,A;B;D\nDi,A;C;D\nEd,B;C;D\nFlo,A;D", "as tick boxes do"),
        (b"name,choice 1,choice 3\nAnn,Art,Band", "no header says choice 2"),
        (export("Timestamp,Email,Name,Choice 1,Choice 2", ("a@x,Ann", "a@x,Annie")), "have one Email"),
        (export("Timestamp,Name,Choice 1,Choice 2", ("Ann Lee", "ann lee")), "responded more than once"),
    ],
)
def test_a_doubt_is_a_warning(content, warning):
    assert warning in told(read(content), "warning")


@pytest.mark.parametrize("words", [("Allocation", "First name,Last name"), ("Zuteilung", "Vorname,Nachname")])
def test_a_fair_allocation_in_moodle_rules_out_what_is_rated_0(words):
    options = ",".join(f"{name},{name} (Text),{name} ({words[0]})" for name in ("Art", "Band"))
    content = f"ID,{words[1]},{options}\n4,Ann,Lee,2,Rank 1,No,1,Rank 2,No\n5,Bo,Ng,0,Deny,No,,Unrated,No"
    problem = read(content.encode())
    assert (edges_of(problem), problem.model.minimize) == (
        [("Ann Lee", "Art", 2), ("Ann Lee", "Band", 1)],
        False,
    )


def test_preflib_from_before_2022():
    problem = read(b"2\n1,Art \n2,Band \n3,3,2\n2,{1,2}\n1,2\n")
    assert edges_of(problem) == [
        *((voter, name, 1) for voter in "12" for name in ("Art", "Band")),
        ("3", "Band", 1),
    ]


@pytest.mark.parametrize(
    "content",
    [
        b"a,b,Timestamp\nAnn,Art,1/5/2026 9:01:11",
        b"Timestamp,host,venue\n1/5/2026 9:01:11,Ann,Art",
        b"Timestamp,from,to,carrier\n1/5/2026 9:01:11,Ann,Art,red",
        b",first,second\n0,Ann,Art",
    ],
)
def test_an_edge_table_with_times_or_ordinals_is_no_form(content):
    problem = read(content)
    assert (edges_of(problem), problem.model.minimize) == ([("Ann", "Art", 1)], False)
