"""What is recomputed of each real-data table, and by whom."""

# table: (the chapter and section that rerun part of it, which part)
BY_CHAPTERS = {
    "decoders_watch": (
        "min_duration/optimal#Three decoders on real recordings",
        "every fold with primitives at κ = 8, at the recorded settings",
    ),
    "sbhar_printed": (
        "incremental/sbhar#The experiment, and what we had to decide",
        "the first stream of each order",
    ),
    "robust_sbhar": (
        "incremental/robust#On spliced streams",
        "the first stream of each order, for people 16–30",
    ),
    "utd_designs": ("spotting/real_gestures#Exercises", "the chosen design, for person 1"),
    "actrectut_spotting": (
        "spotting/real_gestures#Spotting in real streams",
        "one block, by the hand sensor",
    ),
}

# table: the part that tests/lar_book/test_drift.py reruns
BY_TESTS = {
    "decoders_watch": "the forest's first fold, at the recorded setting",
    "decoders_hapt": "the forest's first fold, at the recorded setting",
    "real_days_paper": "the clock baselines and the three methods, on one development day",
    "real_days_mmash": "the clock baselines and the three methods, on one development fold",
    "rivals_extrasensory": "the forest alone, on one development day",
    "rivals_mmash": "the forest alone, on one development fold",
    "mmash_reliability": "the textbook model, on every fold",
    "durations_watch": "every decoder, for one person",
    "durations_hapt": "every decoder, on one of the five folds",
    "long_visits_hapt": "the first split",
    "long_visits_mmash": "the first split",
    "rivals_watch": "the forest alone, for one person",
    "rivals_hapt": "the forest alone, on one of the five folds",
    "sbhar_readings": "one reading, on the first stream of each order",
    "sbhar_search": "the chosen setting, on its five streams",
    "sbhar_searched": "the first stream of each case",
    "sbhar_kmeans": "the first stream of each case, at the recorded width",
    "sbhar_svm": "one of the five folds",
    "robust_variants": "one stream with ten components",
    "utd_paper": "all the features, for person 1",
    "utd_undone": "the paper's windows, for person 1",
    "hapt_discovery": "one person's recordings",
    "hapt_sittings": "one person",
    "hapt_clap": "our method's rows, but not CLaP's",
    "adaptation_design": "one pair of UTD-MHAD's people",
    "adaptation_mixes": "the watch",
    "actrectut_adapted": "the hand sensor",
    "actrectut_minutes": "two minutes, by the hand sensor",
    "actrectut_live": "a lag of one second, by the hand sensor",
    "actrectut_density": "all of it",
    "actrectut_trees": "one block of one person",
    "benchmark": "the primitives on the watch, with one seed and without the network",
}

NEEDS_ANOTHER_ENVIRONMENT = ("utd_minirocket",)  # rerun only by `make baselines`
