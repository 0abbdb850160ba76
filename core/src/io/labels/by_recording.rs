//! Splits a truth and its predictions into their recordings, by the columns that all of them have.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::origins::{FileName, Kind, Origin};
use crate::data::Events;
use crate::io::format::LabelFile;
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::text::listed;

/// A truth or a prediction.
pub(in crate::io) struct Side<'a> {
    pub(in crate::io) path: &'a Path,
    pub(in crate::io) file: LabelFile,
}

/// One recording's share of each side.
pub(in crate::io) struct RecordingLabels {
    /// Both are `None` if the files hold only this recording.
    pub(in crate::io) name: Option<String>,
    pub(in crate::io) subject: Option<String>,
    pub(in crate::io) sides: Vec<Events>,
}

/// The rows that have the same values in the shared columns.
struct Group<'a> {
    values: Vec<&'a str>,
    /// One list per side.
    rows: Vec<Vec<usize>>,
}

impl Group<'_> {
    fn name(&self) -> String {
        Vec::from_iter(self.values.iter().copied().filter(|value| !value.is_empty())).join(" ")
    }
}

/// The first side is the truth. A recording that a side lacks has no events there.
pub(in crate::io) fn by_recording(
    sides: Vec<Side<'_>>,
    task: Task<'_>,
) -> Result<Vec<RecordingLabels>> {
    // A file without rows fits any other.
    let has = |side: &Side<'_>, kind| side.file.origins.get(kind).is_some();
    let is_shared = |kind: &Kind| {
        sides.iter().any(|side| has(side, *kind))
            && sides.iter().all(|side| has(side, *kind) || side.file.events.span().is_none())
    };
    let shared: Vec<Kind> = Kind::ALL.into_iter().filter(is_shared).collect();
    let groups = groups(&sides, &shared);
    for group in &groups {
        sides.iter().zip(&group.rows).try_for_each(|(side, rows)| check_unmixed(side, rows))?;
    }
    if groups.len() <= 1 {
        let sides = sides.into_iter().map(|side| side.file.events).collect();
        return Ok(vec![RecordingLabels { name: None, subject: None, sides }]);
    }
    warn_of_one_sided(&sides, &groups, &shared, task);

    let subjects: Option<Vec<&str>> = groups.iter().map(|it| subject_of(it, &sides)).collect();
    let labels = |(at, group): (usize, &Group<'_>)| RecordingLabels {
        name: Some(group.name()),
        subject: subjects.as_ref().map(|subjects| subjects[at].into()),
        sides: sides
            .iter()
            .zip(&group.rows)
            .map(|(it, rows)| it.file.events.select(rows))
            .collect(),
    };
    Ok(groups.iter().enumerate().map(labels).collect())
}

fn groups<'a>(sides: &'a [Side<'_>], shared: &[Kind]) -> Vec<Group<'a>> {
    let mut groups: Vec<Group<'a>> = Vec::new();
    let mut positions = HashMap::new();
    for (at, side) in sides.iter().enumerate() {
        let short_names = short_file_names(sides, at);
        let columns: Vec<&Origin> =
            shared.iter().filter_map(|&kind| side.file.origins.get(kind)).collect();
        for row in 0..side.file.events.as_slice().len() {
            let value = |origin: &&'a Origin| match origin.value(row) {
                file if origin.kind == Kind::Recording => *short_names.get(file).unwrap_or(&file),
                value => value,
            };
            let values: Vec<&str> = columns.iter().map(value).collect();
            let position = *positions.entry(values).or_insert_with_key(|values| {
                groups.push(Group { values: values.clone(), rows: vec![Vec::new(); sides.len()] });
                groups.len() - 1
            });
            groups[position].rows[at].push(row);
        }
    }
    groups
}

/// For the files that the side `own` names, the shorter names that other sides have for them.
fn short_file_names<'a>(sides: &'a [Side<'_>], own: usize) -> HashMap<&'a str, &'a str> {
    let files = |at: usize| {
        let origin = sides[at].file.origins.get(Kind::Recording);
        origin.into_iter().flat_map(|origin| &origin.values).map(String::as_str)
    };
    let others: HashSet<&str> = (0..sides.len()).filter(|&at| at != own).flat_map(files).collect();
    let mut by_last_part = HashMap::<Option<&str>, Vec<&str>>::new();
    for &other in &others {
        by_last_part.entry(FileName::new(other).parts.pop()).or_default().push(other);
    }
    let size = |file: &&'a str| (FileName::new(file).parts.len(), file.len(), *file);
    let short_name = |file: &'a str| {
        let name = FileName::new(file);
        let candidates = by_last_part.get(&name.parts.last().copied())?.iter().copied();
        let matching = candidates.filter(|other| name.matches(&FileName::new(other)));
        Some((file, matching.filter(|other| size(other) < size(&file)).max_by_key(size)?))
    };
    files(own).filter(|file| !others.contains(file)).filter_map(short_name).collect()
}

/// Fails if the `rows`, which are about to be scored as one recording, are those of several.
fn check_unmixed(side: &Side<'_>, rows: &[usize]) -> Result<()> {
    for origin in &side.file.origins.columns {
        let values = origin.values_of(rows);
        if values.len() > 1 && !origin.is_one_clock(&side.file.events, rows) {
            let cause = format!(
                "{}, which the other labels do not tell apart; give them that column too, or if \
                 all rows are one recording's give {}",
                origin.holds(&values),
                origin.skip_advice()
            );
            return Err(Error::data(cause).at(side.path.display()));
        }
    }
    Ok(())
}

fn subject_of<'a>(group: &Group<'_>, sides: &'a [Side<'_>]) -> Option<&'a str> {
    let mut subjects = sides.iter().zip(&group.rows).filter_map(|(side, rows)| {
        Some(side.file.origins.get(Kind::Subject)?.value(*rows.first()?))
    });
    subjects.find(|subject| !subject.is_empty())
}

fn warn_of_one_sided(sides: &[Side<'_>], groups: &[Group<'_>], shared: &[Kind], task: Task<'_>) {
    for (at, side) in sides.iter().enumerate() {
        let absent: Vec<String> =
            groups.iter().filter(|group| group.rows[at].is_empty()).map(Group::name).collect();
        if absent.is_empty() {
            continue;
        }
        let outcome = if at == 0 { "predicted there is inserted" } else { "true there is missed" };
        let origins = shared.iter().filter_map(|&kind| side.file.origins.get(kind));
        task.warn(format!(
            "{}: there are no rows for {} of the {} recordings, so all that is {outcome}: {}. \
             Recordings are told apart by {}, unless --skip-columns names that",
            side.path.display(),
            absent.len(),
            groups.len(),
            listed(&absent),
            listed(origins.map(|origin| &origin.heading)),
        ));
    }
}
