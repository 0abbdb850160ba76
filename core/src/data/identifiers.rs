//! Columns that identify a label, a subject, a trial or a row. A model that learns from one scores
//! well and recognises nothing, so they are no channels.

use super::Channel;

/// Words that name a label wherever they stand, as in `label_walk` or `locomotion_label`.
const LABELS: &str = "label labels annotation annotations groundtruth";
/// Words that name a label alone or with a number, as in `class_2`.
const CLASSES: &str = "class classes target targets activity behavior behaviour event gesture \
                       category truth gt task exercise condition prediction";
pub(crate) const SUBJECTS: &str =
    "subject subj participant user patient person volunteer wearer animal pid";
const TRIALS: &str = "trial session run recording experiment repetition rep sequence seq visit \
                      fold split bout file filename observation";
const ROWS: &str = "row rows rowid index idx sample frame packet id uid uuid no nr";
/// Words that name something else too, unless a word such as `id` goes with them.
const WEAK: &str = "sub exp act action set group block line record take window segment series \
                    clip video state phase posture mode y";
/// Words that say how something is identified.
pub(crate) const NUMBERINGS: &str = "id ids no nr num number code codes idx index name key";
/// Words that may go with any of the others.
const FILLERS: &str = "type true ground pred predicted encoded enc numeric int cat raw coarse fine \
                       main original orig current counter";

/// Whether `word` is among the words of `list`.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// The words of a name in lower case: `SubjectID2` and `subjectid_2` give `subject`, `id` and `2`.
pub(crate) fn words_of(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for letter in name.chars() {
        let starts_word = !previous.is_alphanumeric()
            || letter.is_numeric() != previous.is_numeric()
            || (letter.is_uppercase() && previous.is_lowercase());
        match words.last_mut() {
            _ if !letter.is_alphanumeric() => {}
            Some(word) if !starts_word => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        previous = letter;
    }
    words.iter().flat_map(|word| unglued(word)).map(Into::into).collect()
}

/// The two parts of a word such as `userid`, or else the word itself.
fn unglued(word: &str) -> Vec<&str> {
    let is_noun = |stem: &str| is_noun(stem) || is_among(stem, WEAK);
    let parts = NUMBERINGS.split_ascii_whitespace().chain(["label"]).find_map(|numbering| {
        let stem = word.strip_suffix(numbering).filter(|stem| is_noun(stem))?;
        Some(vec![stem, numbering])
    });
    parts.unwrap_or_else(|| vec![word])
}

fn is_noun(word: &str) -> bool {
    [LABELS, CLASSES, SUBJECTS, TRIALS, ROWS].iter().any(|list| is_among(word, list))
}

impl Channel {
    /// Whether its name says that it identifies a label, a subject, a trial or a row.
    ///
    /// All words of the name count, so that `user_acc_x`, `target_temp` and `activity_counts` are
    /// measurements. So is whatever has a unit.
    pub(crate) fn is_identifier(&self) -> bool {
        let is_measured = |unit: &str| {
            unit.contains(['%', '°'])
                || words_of(unit).iter().any(|word| {
                    !is_number(word)
                        && !is_among(word, NUMBERINGS)
                        && !is_among(word, "int integer to none")
                })
        };
        !self.unit.as_deref().is_some_and(is_measured)
            && (self.name == "#" || names_identifier(&words_of(&self.name)))
    }
}

fn is_number(word: &str) -> bool {
    word.chars().all(char::is_numeric)
}

fn names_identifier(words: &[String]) -> bool {
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let has = |list: &str| words.iter().any(|word| is_among(word, list));
    match words[..] {
        // A measure of how much the wearer moves.
        ["activity", "index"] => return false,
        // What pandas calls a table's index, and a column of true labels.
        ["unnamed", ..] | ["level", "0"] | ["y", "true" | "pred"] | [.., "id"] => return true,
        [.., "x" | "y" | "z"] => return false,
        _ if has(LABELS) => return true,
        _ => {}
    }
    let is_known = |word: &&str| {
        is_noun(word)
            || is_among(word, NUMBERINGS)
            || is_among(word, FILLERS)
            || (is_among(word, WEAK) && has(NUMBERINGS))
            // `sample_1` and `index_2` may be numbered channels.
            || (is_number(word) && has(CLASSES))
    };
    let names_something = words.iter().any(|word| is_noun(word) || is_among(word, WEAK));
    names_something && words.iter().all(is_known)
}
