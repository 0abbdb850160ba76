//! The conformance suite on a plugin library, each check in a process of its own.

use std::fmt::Write as _;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::Registry;
use super::call::OVERRUN;
use super::{PluginInfo, plugin_error};
use crate::plugin::conformance::Candidate;
use crate::support::config::Component;
use crate::support::error::{Error, Result};
use crate::support::job::Job;

const METADATA: &str = "metadata";
const BUFFER_BOUNDS: &str = "buffer-bounds";
/// Starts the child's own lines, among whatever the plugin prints.
const MARK: &str = "actrec-check\t";

/// The outcome of one named check.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The plugin's id; empty for the library as a whole.
    pub plugin: String,
    /// The check's name.
    pub check: String,
    /// Why it failed; `None` if it passed.
    pub failure: Option<String>,
}

/// The outcomes of [`check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// Whether every check passed.
    pub passed: bool,
    /// In the order in which they ran.
    pub checks: Vec<Outcome>,
}

impl CheckReport {
    /// The JSON form.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("all keys are text")
    }
}

/// Checks every plugin in the library `file`, which this process never loads. Each check runs in
/// the `actrec` command at `command` for at most `time_limit` seconds, so a crash or a hang is a failure.
pub fn check(
    file: &Path,
    command: &Path,
    time_limit: f64,
    job: &mut Job<'_>,
) -> Result<CheckReport> {
    let time_limit = Duration::try_from_secs_f64(time_limit).ok().filter(|limit| !limit.is_zero());
    let time_limit = time_limit
        .ok_or_else(|| Error::argument("the time limit is not a positive number of seconds"))?;
    std::fs::File::open(file).map_err(|cause| Error::io(file, &cause))?;
    let mut run = |plugin: &str, check: &str, fraction: f64| {
        let mut child = Command::new(command);
        child.args(["plugins", "run-check", "--", plugin, check]).arg(file);
        let tick = || job.tick("checking", fraction);
        let (lines, ending) =
            supervise(child, time_limit, tick).map_err(|error| error.at(command.display()))?;
        let said = |key: &str| {
            lines
                .iter()
                .filter_map(|line| Some(line.strip_prefix(key)?.to_owned()))
                .collect::<Vec<_>>()
        };
        let failure = match ending {
            None => Some(format!("it did not end within {} s", time_limit.as_secs_f64())),
            Some(status) if !status.success() || said("done").is_empty() => {
                Some(format!("it crashed ({status})"))
            }
            Some(_) => Some(said("failed\t").join("; ")).filter(|reasons| !reasons.is_empty()),
        };
        Result::Ok((
            Outcome { plugin: plugin.into(), check: check.into(), failure },
            said("next\t"),
        ))
    };
    let (metadata, next) = run("", METADATA, 0.0)?;
    let mut checks = vec![metadata];
    for (index, (plugin, check)) in next.iter().filter_map(|line| line.split_once('\t')).enumerate()
    {
        checks.push(run(plugin, check, index as f64 / next.len() as f64)?.0);
    }
    Ok(CheckReport { passed: checks.iter().all(|outcome| outcome.failure.is_none()), checks })
}

/// Runs `command`, and gives its marked lines and its status, which is `None` if it was stopped.
fn supervise(
    mut command: Command,
    time_limit: Duration,
    mut tick: impl FnMut() -> Result<()>,
) -> Result<(Vec<String>, Option<ExitStatus>)> {
    let failed =
        |cause: std::io::Error| plugin_error(format!("the command cannot be run: {cause}"));
    // A file and not a pipe, which a talkative plugin would fill.
    let mut output = tempfile::tempfile().map_err(failed)?;
    command.stdin(Stdio::null()).stderr(Stdio::null()).stdout(output.try_clone().map_err(failed)?);
    let (mut child, start) = (command.spawn().map_err(failed)?, Instant::now());
    let ending = loop {
        if let Some(status) = child.try_wait().map_err(failed)? {
            break Some(status);
        }
        let going_on = tick();
        if going_on.is_err() || start.elapsed() > time_limit {
            child.kill().and_then(|()| child.wait()).map_err(failed)?;
            going_on?;
            break None;
        }
        std::thread::sleep(Duration::from_millis(2));
    };
    let mut printed = Vec::new();
    let tail = output.stream_position().map_err(failed)?.saturating_sub(1 << 22);
    output
        .seek(std::io::SeekFrom::Start(tail))
        .and_then(|_| output.read_to_end(&mut printed))
        .map_err(failed)?;
    let printed = String::from_utf8_lossy(&printed);
    Ok((
        printed.lines().filter_map(|line| Some(line.strip_prefix(MARK)?.to_owned())).collect(),
        ending,
    ))
}

/// The child's side of [`check`]: runs one check in this process, and gives what to print.
#[doc(hidden)]
pub fn run_check(file: &Path, plugin: &str, check: &str) -> String {
    let mut registry = Registry::default();
    registry.add_library(file);
    let (mut failures, mut next) = (Vec::new(), Vec::new());
    if check == METADATA {
        failures.extend(registry.plugins.skipped.iter().map(|skipped| skipped.reason.clone()));
        if failures.is_empty() && registry.plugins.plugins.is_empty() {
            failures.push("it holds no plugin".into());
        }
        for PluginInfo { id, .. } in &registry.plugins.plugins {
            match candidate(&registry, id) {
                Ok(candidate) => next.extend(
                    candidate
                        .checks()
                        .into_iter()
                        .chain([BUFFER_BOUNDS])
                        .map(|check| format!("next\t{id}\t{check}")),
                ),
                Err(error) => failures.push(error.to_string()),
            }
        }
    } else {
        // Every call is watched for overruns. This check makes them with batches of many sizes.
        let is_bounds = check == BUFFER_BOUNDS;
        let outcome = candidate(&registry, plugin)
            .and_then(|it| it.run(if is_bounds { "batch-independence" } else { check }));
        failures.extend(
            outcome
                .err()
                .map(|error| error.to_string())
                .filter(|reason| !is_bounds || reason.contains(OVERRUN)),
        );
    }
    let failures = failures
        .iter()
        .map(|reason| format!("failed\t{}", crate::support::text::printable(reason)));
    failures.chain(next).chain(["done".into()]).fold(String::new(), |mut text, line| {
        let _ = write!(text, "\n{MARK}{line}\n");
        text
    })
}

/// The plugin `id` with its default parameters.
fn candidate(registry: &Registry, id: &str) -> Result<Candidate> {
    let mut component = Component::named(id);
    if registry.extractors.kinds().any(|kind| kind == id) {
        registry.extractors.build(&mut component).map(Candidate::Extractor)
    } else {
        registry.learners.build(&mut component).map(Candidate::Classifier)
    }
}
