//! Verdicts and paths, as the terminal shows them.

use serde_json::Value;
use strata_results::{Record, WitnessPath};

use super::columns::align;

/// A longer path is shown by this many steps from each of its ends.
const STEPS_AT_EACH_END: usize = 10;
/// The most characters that are shown of a formula, a state or a step.
const LONGEST_TEXT: usize = 200;

/// A line for each formula in the order in which they were asked, and then each path.
pub fn describe(record: &Record) -> Vec<String> {
    let verdict = |id: &String| {
        let value = match record.verdicts.as_ref()?.0.get(id)? {
            Value::Null => "unknown".to_owned(),
            Value::String(number) => number.clone(),
            truth => truth.to_string(),
        };
        Some(vec![value, shortened(id)])
    };
    let lines: Vec<Vec<String>> = record.asked.iter().filter_map(verdict).collect();
    let mut paths: Vec<(&String, &WitnessPath)> =
        record.witnesses.iter().flat_map(|it| &it.0).collect();
    paths.sort_by_cached_key(|(id, _)| record.asked.iter().position(|asked| asked == *id));
    [align(&lines, 2)].into_iter().chain(paths.into_iter().map(path)).collect()
}

fn path((id, witness): (&String, &WitnessPath)) -> String {
    let WitnessPath { start, steps, end, shortest } = witness;
    let kind = if *shortest { "a shortest path" } else { "a path" };
    let unit = if steps.len() == 1 { "step" } else { "steps" };
    let mut lines: Vec<Vec<String>> = vec![vec!["  from".into(), shortened(start)]];
    let hidden = STEPS_AT_EACH_END..steps.len().saturating_sub(STEPS_AT_EACH_END);
    for (index, step) in steps.iter().enumerate() {
        if hidden.len() < 2 || !hidden.contains(&index) {
            lines.push(vec![format!("  {}", index + 1), shortened(step)]);
        } else if index == hidden.start {
            lines.push(vec!["  …".into(), format!("{} more steps; --json has all", hidden.len())]);
        }
    }
    lines.extend((!steps.is_empty()).then(|| vec!["  to".into(), shortened(end)]));
    format!("{}: {kind} of {} {unit}\n{}", shortened(id), steps.len(), align(&lines, 2))
}

/// Cuts a long text at a blank, so that no name or number is shown in part.
fn shortened(text: &str) -> String {
    let Some((end, _)) = text.char_indices().nth(LONGEST_TEXT) else { return text.into() };
    format!("{} …", &text[..text[..end].rfind(' ').unwrap_or(end)])
}
