//! `format_time/3,4`, in the C locale.

use super::{DAY, calendar, date, days, field, in_calendar, seconds, weekday};
use crate::engine::builtins::streams::Target;
use crate::engine::builtins::text::any_text;
use crate::engine::{Machine, Raised, Res};
use crate::term::Term;

const DAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const MONTHS: &str =
    "January February March April May June July August September October November December";

/// A moment, as the clocks of a time zone show it.
struct LocalTime {
    /// The seconds since 1970 on those clocks.
    whole: i64,
    fraction: f64,
    /// The zone's offset, in seconds west of Greenwich.
    west: i64,
}

fn local_time(m: &mut Machine, term: Term) -> Res<LocalTime> {
    let (mut stamp, mut west) = (0.0, 0);
    if m.heap.number_of(term).is_some() {
        stamp = seconds(m, term)?;
    } else {
        let (day, time) = date(m, term)?;
        stamp += (day * DAY) as f64;
        for (&part, unit) in time.iter().zip([3600.0, 60.0, 1.0]) {
            stamp += if m.heap.is_var(part) { 0.0 } else { seconds(m, part)? * unit };
        }
        if let Some(&offset) = time.get(3).filter(|&&offset| !m.heap.is_var(offset)) {
            west = field(m, offset)?;
        }
    }
    in_calendar(m, stamp)?;
    Ok(LocalTime { whole: stamp.floor() as i64, fraction: stamp - stamp.floor(), west })
}

impl LocalTime {
    /// `Err` has a directive that is not known.
    fn format(&self, mut pattern: &str) -> Result<String, String> {
        let mut text = String::new();
        while let Some((before, after)) = pattern.split_once('%') {
            let letter = after.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':');
            let modifier = &after[..after.len() - letter.len()];
            let mut rest = letter.chars();
            let unknown = || format!("%{modifier}{}", String::from_iter(letter.chars().next()));
            text += before;
            text += &rest.next().and_then(|c| self.directive(c, modifier)).ok_or_else(unknown)?;
            pattern = rest.as_str();
        }
        Ok(text + pattern)
    }

    fn directive(&self, letter: char, modifier: &str) -> Option<String> {
        let (today, time) = (self.whole.div_euclid(DAY), self.whole.rem_euclid(DAY));
        let ([year, month, day], weekday) = (calendar(today), weekday(today));
        let (hour, yearday) = (time / 3600, today - days(year, 1, 1));
        // A week belongs to the year that has its Thursday.
        let thursday = today + 4 - weekday;
        let week_year = calendar(thursday)[0];
        let (day_name, month_name) =
            (DAYS[weekday as usize - 1], MONTHS.split(' ').nth(month as usize - 1)?);
        let two = |number: i64| format!("{number:02}");
        Some(match letter {
            'a' => day_name[..3].into(),
            'A' => day_name.into(),
            'b' | 'h' => month_name[..3].into(),
            'B' => month_name.into(),
            'c' | '+' => self.format("%a %b %e %T %Y").ok()?,
            'C' => two(year / 100),
            'd' => two(day),
            'D' | 'x' => self.format("%m/%d/%y").ok()?,
            'e' => format!("{day:2}"),
            'f' => {
                let digits = modifier.parse().unwrap_or(6).min(15);
                let scale = 10_f64.powi(digits as i32);
                format!("{:0digits$}", (self.fraction * scale).round().min(scale - 1.0) as u64)
            }
            'F' => self.format("%Y-%m-%d").ok()?,
            'g' => two(week_year.rem_euclid(100)),
            'G' => week_year.to_string(),
            'H' => two(hour),
            'I' => two((hour + 11) % 12 + 1),
            'j' => format!("{:03}", yearday + 1),
            'k' => format!("{hour:2}"),
            'l' => format!("{:2}", (hour + 11) % 12 + 1),
            'm' => two(month),
            'M' => two(time / 60 % 60),
            'n' => "\n".into(),
            'p' => if hour < 12 { "AM" } else { "PM" }.into(),
            'P' => if hour < 12 { "am" } else { "pm" }.into(),
            'r' => self.format("%I:%M:%S %p").ok()?,
            'R' => self.format("%H:%M").ok()?,
            's' => (self.whole + self.west).to_string(),
            'S' => two(time % 60),
            't' => "\t".into(),
            'T' | 'X' => self.format("%H:%M:%S").ok()?,
            'u' => weekday.to_string(),
            'U' => two((yearday + 7 - weekday % 7) / 7),
            'V' => two((thursday - days(week_year, 1, 1)) / 7 + 1),
            'w' => (weekday % 7).to_string(),
            'W' => two((yearday + 8 - weekday) / 7),
            'y' => two(year.rem_euclid(100)),
            'Y' => year.to_string(),
            'z' => {
                let (sign, minutes) = (if self.west > 0 { '-' } else { '+' }, self.west.abs() / 60);
                format!("{sign}{:02}{modifier}{:02}", minutes / 60, minutes % 60)
            }
            'Z' => "UTC".into(),
            '%' => "%".into(),
            _ => return None,
        })
    }
}

pub fn format_time(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (target, pattern) = (Target::of(m, args[0])?, any_text(m, args[1])?);
    m.reserve(16 * pattern.len())?;
    match local_time(m, args[2])?.format(&pattern) {
        Ok(text) => target.deliver(m, &text),
        Err(directive) if matches!(&*directive, "%E" | "%O") => Err(Raised::Unsupported(format!(
            "tsld does not have the modifier {directive} of format_time/3"
        ))),
        Err(directive) => Err(m.error("existence_error", &["format", &directive], None)),
    }
}
