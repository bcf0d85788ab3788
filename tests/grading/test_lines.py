"""Papers typed in the ways of other books, each worked for this test. | parts the cells."""

import textwrap

import pytest

from tests.grading.papers import blamed, marked
from tests.support import beam

AB, BC = ({"member": member, "udl": 20} for member in ("AB", "BC"))
TWO_SPANS = beam([6, 4], "fixed roller pin", AB, BC)
THREE_SPANS = beam([6, 6, 6], "fixed roller roller fixed", AB)
PROPPED = {"beam": {"spans": [6], "supports": ["fixed", "roller"], "EI": 10000}, "loads": [AB]}
PORTAL = {"frame": {"bays": [6], "storeys": [4], "lateral": [30]}}
FIND = {"find": [{"deflection": "B", "direction": "down"}]}
CANTILEVER = FIND | {
    "beam": {"spans": [4], "supports": ["fixed", "free"], "EI": 10000},
    "loads": [{"member": "AB", "udl": 10}],
}
TRUSS = {
    "structure": "truss",
    "joints": {"A": [0, 0], "B": [4, 0], "C": [8, 0], "D": [4, 3]},
    "supports": {"A": "pin", "C": "roller"},
    "defaults": {"EA": 200000},
    "members": {name: {} for name in ("AB", "BC", "AD", "DC", "BD")},
    "loads": [{"joint": "B", "force": 60, "direction": "down"}],
}
SAGGING = TRUSS | FIND

RIGHT = {
    "equations as lines": (
        TWO_SPANS,
        "three-moment",
        """
        Clapeyron
        Imaginary span at A: 12 MA + 6 MB = -1080
        Spans AB, BC: 6 MA + 20 MB = -1400
        MA = -64.71 kNm
        MB = -50.59 kNm
        """,
    ),
    "both rotations as unknowns": (
        TWO_SPANS,
        "slope-deflection",
        """
        FEM AB = -60
        FEM BA = 60
        FEM BC = -26.67
        FEM CB = 26.67
        M_AB = -60 + 0.333EIθB
        M_BA = 60 + 0.667EIθB
        M_BC = -26.67 + EIθB + 0.5EIθC
        M_CB = 26.67 + 0.5EIθB + EIθC
        1.667EIθB + 0.5EIθC = -33.33
        0.5EIθB + EIθC = -26.67
        EIθB = -14.12
        EIθC = -19.61
        M_AB = -64.71
        M_BA = 50.59
        M_BC = -50.59
        M_CB = 0
        """,
    ),
    "modified equation, unsimplified": (
        TWO_SPANS,
        "slope-deflection",
        """
        MFAB = -60
        MFBA = 60
        MFBC = -26.67
        MFCB = 26.67
        MAB = -60 + (2EI/6)(θB)
        MBA = 60 + (2EI/6)(2θB)
        MBC = -40 + (3EI/4)θB
        MBA + MBC = 0
        1.417EIθB + 20 = 0
        θB = -14.12/EI
        MAB = -64.71 kNm
        MBA = 50.59 kNm
        MBC = -50.59 kNm
        """,
    ),
    "German, with percentages": (
        TWO_SPANS,
        None,
        """
        Knoten|A|B||C
        Stab|AB|BA|BC|CB
        Verteilung %|0|47|53|100
        Volleinspann|-60|60|-40|0
        Ausgleich||-9,4|-10,6|
        Fortleitung|-4,7|||
        Endmoment|-64,7|50,6|-50,6|0
        """,
    ),
    "senses in columns of their own": (
        SAGGING,
        "unit-load",
        """
        Member|Length|Force|Nature|k|Nature|FkL
        AB|4|40|T|0.667|T|106.7
        BC|4|40|T|0.667|T|106.7
        AD|5|50|C|0.833|C|208.3
        CD|5|50|C|0.833|C|208.3
        BD|3|60|T|1|T|180
        Total||||||810
        deflection = 810/200000 = 4.05 mm
        """,
    ),
    "boxes with no headings": (
        THREE_SPANS,
        "kani",
        """
        A|||B||||C|||D
        -60||60|60|0||0|0|0||0
        ||-0.25||-0.25||-0.25||-0.25
        ||-15||-15||3.75||3.75
        ||-15.94||-15.94||3.98||3.98
        ||-16||-16||4||4

        End|AB|BA|BC|CB|CD|DC
        Final|-76|28|-28|-8|8|4
        """,
    ),
    "cycles down the page": (
        THREE_SPANS,
        "kani",
        """
        FEM AB = -60
        FEM BA = 60
        Rotation factors: all -0.25
        Cycle|M'BA|M'BC|M'CB|M'CD
        1|-15|-15|3.75|3.75
        2|-15.94|-15.94|3.98|3.98
        3|-16|-16|4|4

        MAB = -76
        MBA = 28
        MBC = -28
        MCB = -8
        MCD = 8
        MDC = 4
        """,
    ),
    "one portion": (
        CANTILEVER,
        "unit-load",
        """
        Portion|Origin|Limits|M|m
        BA|B|0-4|-5x^2|-x
        Δ = ∫Mm/EI dx = 320/EI = 0.032 m
        """,
    ),
    "no table at all": (
        CANTILEVER,
        "unit-load",
        """
        M = -5x²
        m = -x
        δB = 320/EI = 32 mm
        """,
    ),
    "P never put to zero in writing": (
        CANTILEVER,
        "castigliano",
        """
        M = -Px - 5x^2
        dM/dP = -x
        δ = 32 mm
        """,
    ),
    "standard cases": (
        PROPPED,
        "flexibility",
        """
        Redundant RB
        ΔB = 3240/EI
        δBB = 72/EI
        RB = 45 kN
        MA = -90 kNm
        """,
    ),
    "integrals without EI": (
        PROPPED,
        "flexibility",
        """
        Portion|Origin|Limits|M|m
        BA|B|0 to 6|-10x^2|x
        ∫Mm dx = -3240
        ∫m² dx = 72
        RB = 45 kN
        MA = -90 kNm
        """,
    ),
    "another redundant": (
        PROPPED,
        "flexibility",
        """
        Redundant MA, simply supported
        θA = 180/EI
        αAA = 2/EI
        MA = 90 kNm
        RB = 45 kN
        """,
    ),
    "a redundant called R": (
        PROPPED,
        "least-work",
        """
        M = Rx - 10x^2
        dM/dR = x
        72R - 3240 = 0
        R = 45 kN
        MA = -90 kNm
        """,
    ),
    "two small tables": (
        PORTAL,
        "portal",
        """
        Storey shear = 30 kN
        Column|Shear|Moment
        A0A1|15|30
        B0B1|15|30
        Beam|Moment|Shear
        A1B1|30|10
        """,
    ),
    "bare matrices": (
        TWO_SPANS,
        "stiffness",
        """
        FEM|AB|BA|BC|CB
        |-60|60|-26.67|26.67

        K (x EI)||
        1.667|0.5|
        0.5|1|

        P|
        -33.33|
        -26.67|

        θB = -14.12/EI
        θC = -19.61/EI

        |AB|BA|BC|CB
        M|-64.71|50.59|-50.59|0
        """,
    ),
    "joint by joint": (
        TRUSS,
        "joints",
        """
        8RC - 240 = 0
        RC = 30 kN
        RA = 30 kN
        Joint A
        30 + 0.6 FAD = 0
        FAD = -50 kN
        FAB + 0.8 FAD = 0
        FAB = 40 kN
        Joint B
        FBD - 60 = 0
        FBD = 60 kN
        FBC - FAB = 0
        FBC = 40 kN
        Joint C
        30 + 0.6 FCD = 0
        FCD = -50 kN
        """,
    ),
}
SLIPS = {
    "a wrong right side": (
        TWO_SPANS,
        "three-moment",
        """
        12 MA + 6 MB = -1080
        6 MA + 20 MB = -1300
        MA = -67.65
        MB = -44.71
        """,
        "A2",
    ),
    "a lost sign": (
        TWO_SPANS,
        "slope-deflection",
        """
        MFAB = -60
        MFBA = 60
        MFBC = -26.67
        MFCB = 26.67
        MAB = -60 + 0.333EIθB
        MBA = 60 + 0.667EIθB
        MBC = -40 + 0.75EIθB
        1.417EIθB + 20 = 0
        EIθB = 14.12
        MAB = -55.3 kNm
        MBA = 69.41 kNm
        MBC = -29.41 kNm
        """,
        "A9",
    ),
    "a wrong reaction": (
        SAGGING,
        "unit-load",
        """
        RA = 36 kN
        RC = 24 kN
        Member|L|F|k|FkL
        AB|4|48|0.667|128
        BC|4|32|0.667|85.3
        AD|5|-60|-0.833|250
        CD|5|-40|-0.833|166.7
        BD|3|60|1|180
        Total||||810
        Δ = 4.05 mm
        """,
        "A2",
    ),
}


def rows(text):
    return [line.split("|") for line in textwrap.dedent(text).strip("\n").splitlines()]


@pytest.mark.parametrize(("problem", "method", "text"), RIGHT.values(), ids=RIGHT)
def test_right_working_scores_all(problem, method, text, tmp_path):
    one = marked(rows(text), tmp_path, problem, method)
    assert (one.percent, one.review) == (100, []), str(one)


@pytest.mark.parametrize(("problem", "method", "text", "cell"), SLIPS.values(), ids=SLIPS)
def test_one_slip_is_charged_once(problem, method, text, cell, tmp_path):
    one = marked(rows(text), tmp_path, problem, method)
    assert (blamed(one), one.review) == ([cell], []), str(one)
    assert 80 <= one.percent <= 97.5
