"""Slips in the papers, and our choices where they are silent: (point, our answer, link)."""

Row = tuple[str, str, str]

_SIMULATION = "min_duration/simulated_runs#One simulation, by hand"
_TWELVE = "wristwatch/days#Twelve numbers for three seconds"
_KMERS = "wristwatch/crf#Counting k-mers"
_SUBCLASSES = "wristwatch/subclassing#Where it breaks"
_LUCK = "wristwatch/subclassing#Could it be sampling noise?"
_SBHAR = "incremental/sbhar#The experiment, and what we had to decide"
_SEARCHES = "spotting/selection#Would it work for someone else?"
_SPOTTER = "spotting/spotting#The paper's spotter"
_TABLES = "spotting/spotting#The paper's tables"

ERRATA: dict[int, list[Row]] = {
    1: [
        (
            "The recursion is greedy, and can miss the best legal path.",
            "We keep it, beside an exact decoder.",
            "min_duration/optimal#Five frames",
        ),
        ("Four rows of the transition matrix sum to 0.9999.", "We use it as printed.", _SIMULATION),
        (
            "κ = 30 is five minutes in the introduction, and about 80 s in the experiment.",
            "We keep 30.",
            "min_duration/trellis#Exercises",
        ),
        (
            "Equation 4.1 leaves out the current sample.",
            "We use it as printed.",
            "foundations/primitives#Smooth, then forget the direction",
        ),
    ],
    2: [
        (
            "Days of about 14 hours hold 9.5 and 11.2 hours in Tables 2 and 3.",
            "We take it that the watch was sometimes off.",
            "wristwatch/days#What is in the diaries?",
        ),
        (
            "f3 counts the observation in f1 a second time.",
            "We keep it, and also learn weights.",
            _KMERS,
        ),
        (
            "The prose says that normality fails for the two HMMs, then that it fails for the CRF.",
            "Table 7 supports the first.",
            _LUCK,
        ),
        (
            "Mann-Whitney is unpaired, and the days are paired.",
            "We add Wilcoxon's signed-rank test.",
            _LUCK,
        ),
        (
            "The gains in Table 7 differ from Table 4's by up to 0.1.",
            "This page uses Table 4's.",
            _LUCK,
        ),
        (
            'Always answering "not tagged" scores 46–48%, as much as the clocks.',
            "We report that baseline, and balanced accuracy.",
            "wristwatch/days#What does guessing score?",
        ),
        (
            "The number of primitives is chosen on the reported accuracy.",
            "We keep 300.",
            "wristwatch/days#How many primitives?",
        ),
    ],
    3: [
        (
            "A threshold from the minimum of 30 values makes false alarms all but certain.",
            "We keep it, and measure them.",
            "incremental/change#Where it breaks: a false alarm for one frame in 31",
        ),
        (
            "Algorithm 1 leaves both ends out of the frames it hands over, often leaving none.",
            "We include both.",
            "incremental/dictionary#Algorithm 2",
        ),
        (
            "Algorithm 2 compares a sum over frames with a threshold for one frame.",
            "We keep it, and try other readings.",
            "incremental/dictionary#A sum is compared with a threshold for one frame",
        ),
        (
            "128 Gaussians in each of six states cannot be fitted to 270 frames.",
            "We skip sizes that the frames cannot support.",
            "incremental/baum_welch#How large a model?",
        ),
        (
            "99.8% cannot be a share of 100 streams.",
            "We also give the count's relative accuracy.",
            "incremental/sbhar#The enumeration rate",
        ),
        (
            "γ1, γ2 and the buffer appear to be tuned on the reported data.",
            "We use them, and also repeat the search on people 1–15.",
            "incremental/sbhar#Searching for the hyperparameters",
        ),
    ],
    4: [
        (
            "Features are selected on the score that is reported.",
            "We also nest the selection.",
            _SEARCHES,
        ),
        (
            "The 21 features are itemised as 8 + 7 + 3 + 2.",
            "That makes 20; the count by domain makes 21.",
            _SEARCHES,
        ),
        (
            "Activity True Detector is 70 in the prose and 71 in Table 3.",
            "We quote the table.",
            _TABLES,
        ),
        (
            "Table 4's total F1 of 74 is not the mean of its column, 66.7.",
            "It is the F1 of the means. We report both.",
            _TABLES,
        ),
        (
            "An Anomaly Detector of 81 does not fit Table 4 if Empty predominates.",
            "It may count something other than frames.",
            "spotting/spotting#Exercises",
        ),
    ],
}

CHOICES: dict[int, list[Row]] = {
    1: [
        ("The number of primitives", "15, from a remark in paper 2.", _SIMULATION),
        ("Scaling before k-means", "Standardised on the training frames.", _SIMULATION),
        ("Primitives unseen in an activity", "Their probability stays zero.", _SIMULATION),
        (
            '"Average derivative"',
            "The mean absolute difference.",
            "foundations/primitives#Three numbers for four seconds",
        ),
        (
            "How many instances are commutes",
            "24 of the 70.",
            "min_duration/simulated_runs#Where it breaks",
        ),
    ],
    2: [
        ("Scaling before k-means", "Standardised on the training days.", _TWELVE),
        ("The correlation of a constant window", "Zero.", _TWELVE),
        (
            "Unseen primitives and transitions",
            "One is added to every count.",
            "wristwatch/days#Leave one day out",
        ),
        (
            "The CRF's weights",
            "All 1; learned ones are shown separately.",
            "wristwatch/crf#Learning the weights",
        ),
        (
            "f3 at the last frames, and for an unseen k-mer",
            "Zero, and a small pseudocount.",
            _KMERS,
        ),
        ("The dendrogram's linkage", "Ward's, chosen after comparing four.", _SUBCLASSES),
        (
            "maxK, and the kind of naive Bayes",
            "4; multinomial, leaving one instance out.",
            _SUBCLASSES,
        ),
        ("Classes of very few instances", "Three may split in two; fewer stay whole.", _SUBCLASSES),
        (
            "How the silhouette is averaged",
            "Over points, not clusters.",
            "wristwatch/subclassing#By formula: three indices",
        ),
        (
            "The fixed numbers of subclasses",
            "The simulator's numbers of variants.",
            "wristwatch/subclassing#One fold, by hand",
        ),
        (
            "How finely the clock divides a day",
            "Ten minutes; an hour on the real days.",
            "wristwatch/days#What does guessing score?",
        ),
    ],
    3: [
        ("The signals behind Table II", "Three axes and the magnitude, of both sensors.", _SBHAR),
        ("What scaling and PCA are fitted on", "Data outside the stream.", _SBHAR),
        ("The Gaussians' covariance", "Diagonal.", _SBHAR),
        ("The order of windows in a segment", "Both shuffled and person by person.", _SBHAR),
        (
            "How many frames a score covers",
            "One; longer spans are tried too.",
            "incremental/change#How many frames is a score?",
        ),
        (
            "How ids are matched to activities",
            "One to one.",
            "incremental/dictionary#Scoring a learner that chooses its own names",
        ),
    ],
    4: [
        (
            "Sampling rates",
            "100 Hz for motion and 8 kHz for sound.",
            "spotting/one_hmm_each#Four sensors",
        ),
        (
            "The 265 features",
            "A list of our own.",
            "spotting/one_hmm_each#A quarter of a second at a time",
        ),
        ("What ± is taken over", "People.", "spotting/selection#Leave no activity behind"),
        (
            "HDBSCAN's settings",
            "scikit-learn's default cluster size; four states if there is none.",
            "spotting/selection#How many states?",
        ),
        ("Scores of unequal lengths", "Divided by the number of frames.", _SPOTTER),
        ("Which side of the percentile is activity", "Above it.", _SPOTTER),
        (
            "Whether online scores count frames or events",
            "Table 2 frames, and Table 3 events.",
            "spotting/spotting#What counts as right?",
        ),
    ],
}
