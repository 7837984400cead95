"""What the papers say that the components and the levels of their examples stand for."""

COMPONENTS = {
    "human-module": (
        "nurse: correct interpretation of instructions",
        "nurse: good work environment",
        "nurse: no haste",
        "doctor: correct diagnosis",
        "doctor: good surroundings",
        "doctor: no haste",
    ),
    "checkup": (
        "doctor: correct diagnosis",
        "doctor: sufficient time",
        "nurse: correct interpretation of instructions",
        "nurse: appropriate abbreviation",
        "working equipment",
    ),
    "service": ("service point 1", "service point 2", "infrastructure"),
    "breast-cancer": ("gynecological history", "tumor", "heredity", "age"),
}
LEVELS = {
    "human-module": (
        "inadequate amount of wrong medication",
        "inadequate amount of correct medication",
        "safe amount of incorrect medication",
        "adequate amount of correct medication",
    ),
    "checkup": (
        "fatal error of treatment",
        "incorrect but harmless treatment",
        "correct treatment",
    ),
    "service": (
        "non-operational",
        "partially operational",
        "partially non-operational",
        "fully operational",
    ),
    "breast-cancer": ("high possibility", "medium possibility", "low possibility"),
}
