//! Known mistakes. Each is recognised by what was written and by how it failed, or says nothing.

use super::{Account, Scene};

/// Adds the help for the first known mistake that fits, and says whether there was one.
pub fn suggest(scene: &Scene, account: &mut Account) -> bool {
    use super::trial::Change;
    let Some((goal, &Change::Swap(one, other))) = scene.spot.zip(scene.repairs.first()) else {
        return false;
    };
    let args = goal.term.args();
    let swapped = args.get(one).zip(args.get(other));
    let text = swapped.and_then(|(&a, &b)| goal.term.edited(&[(a, b.text()), (b, a.text())]));
    let help = text.map(|text| format!("the arguments may be swapped: `{text}` is well typed"));
    account.report.help.extend(help);
    !account.report.help.is_empty()
}
