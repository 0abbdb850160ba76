//! Plugins, for a terminal.

use crate::plugin::{CheckReport, Listing, Outcome, PluginInfo, Role};
use crate::support::text::printable;

/// The plugins in use with their parameters, what was skipped, and where they were looked for.
pub fn plugins_text(listing: &Listing) -> String {
    let mut lines: Vec<String> = listing.plugins.iter().flat_map(plugin_lines).collect();
    if lines.is_empty() {
        lines.extend(["No plugins were found.".into(), String::new()]);
    }
    lines.extend(listing.warnings());
    lines.push("Looked in:".into());
    lines.extend(listing.folders.iter().map(|folder| format!("  {folder}")));
    lines.iter().map(|line| printable(line).into_owned() + "\n").collect()
}

fn plugin_lines(plugin: &PluginInfo) -> Vec<String> {
    let role = if plugin.role == Role::Extractor { "extractor" } else { "classifier" };
    let threads = if plugin.thread_safe { "" } else { ", one thread at a time" };
    let mut lines =
        vec![format!("{} {} ({role}{threads}): {}", plugin.id, plugin.version, plugin.description)];
    lines.extend(plugin.parameters.iter().map(|parameter| {
        let values = match parameter.range {
            Some([low, high]) => format!("{}, {low} to {high}", parameter.kind),
            None if parameter.choices.is_empty() => parameter.kind.into(),
            None => parameter.choices.join(", "),
        };
        format!("  {} = {} ({values}): {}", parameter.name, parameter.default, parameter.meaning)
    }));
    lines.extend([format!("  in {}", plugin.file), String::new()]);
    lines
}

/// A line for each check, and a count.
pub fn checks_text(report: &CheckReport) -> String {
    let line = |Outcome { plugin, check, failure }: &Outcome| {
        let name = format!("{plugin} {check}");
        match failure {
            None => format!("ok      {}\n", printable(name.trim_start())),
            Some(reason) => {
                format!("FAILED  {}: {}\n", printable(name.trim_start()), printable(reason))
            }
        }
    };
    let passed = report.checks.iter().filter(|outcome| outcome.failure.is_none()).count();
    report.checks.iter().map(line).collect::<String>()
        + &format!("\n{passed} of {} checks passed.\n", report.checks.len())
}
