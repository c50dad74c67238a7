//! Trying the clauses of a predicate in turn, in the live search.

use super::choices::ChoiceKind;
use super::frames::{Barrier, room_for};
use super::{By, Machine, Recorder, Resolvent};
use crate::program::{ClauseId, Cursor, Filter, Lookahead, Predicate, Space};
use crate::term::Mark;
use crate::unify::Outcome;

impl Machine {
    /// Tries the clauses from a cursor on, with the goal's arguments loaded. If every step must be
    /// classified, it tries one clause; otherwise it continues until a head matches.
    #[inline(always)]
    pub(super) fn try_clauses<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        mut cursor: Cursor,
    ) {
        let every_step = R::RECORDS || self.awaiting_false;
        let then = self.after(at);
        let mut ahead = self.look_ahead(cursor, !every_step);
        if ahead.clause.is_none() && ahead.skipped == 0 {
            return self.conclude(recorder, start, By::NoClauses, Outcome::False, then);
        }
        if every_step && ahead.skipped > 0 {
            return self.skip_clause_run(
                recorder,
                at,
                start,
                cursor,
                ahead.clause.map(|next| next.1),
            );
        }
        loop {
            self.steps += u64::from(ahead.skipped);
            let Some((clause, order)) = ahead.clause else { return };
            if !R::RECORDS && self.steps >= self.settings.max_steps {
                // The limit falls before this step, and the search is not over.
                return self.next = Some(at);
            }
            cursor.from = order + 1;
            ahead = self.look_ahead(cursor, !every_step);
            let stays_open = (every_step && !self.guards.is_empty() || self.checks_determinism())
                .then(|| self.swipl_has_choice(cursor));
            let tried = self.resolve(clause, every_step);
            if tried.refused {
                self.refused(at, Some(clause), tried.outcome);
            }
            if tried.outcome != Outcome::True && !every_step {
                self.steps += 1;
                continue;
            }
            let (cut, protected_frames) = (self.barrier(), self.held_frames());
            if ahead.clause.is_some() || every_step && ahead.skipped > 0 || stays_open == Some(true)
            {
                let kind = if stays_open == Some(false) {
                    ChoiceKind::NonMatching(cursor)
                } else {
                    ChoiceKind::Clauses(cursor)
                };
                self.push_choice(recorder, at, start, kind);
            } else {
                self.skipped = self.skipped.wrapping_add(ahead.skipped);
            }
            let next = match tried.outcome {
                Outcome::True => {
                    let next = self.enter_live::<R>(at, clause, then, (cut, protected_frames));
                    self.pass_context(at, clause, next);
                    next
                }
                _ => then,
            };
            return self.conclude(recorder, start, By::Clause(clause), tried.outcome, next);
        }
    }

    /// Whether SWI-Prolog would keep a choice point for the clauses from a cursor on. The model of
    /// its indexing reads every clause, so it is used only where determinism is checked, and only
    /// for a small predicate of the program. Otherwise the question is whether a clause can match.
    #[inline(never)]
    fn swipl_has_choice(&self, cursor: Cursor) -> bool {
        let Cursor { pred, from, .. } = cursor;
        let predicate = self.program.predicate(pred);
        let is_modelled =
            predicate.space == Space::User && predicate.clause_count() <= Predicate::LARGE;
        if !is_modelled || !self.checks_determinism() {
            return self.look_ahead(cursor, true).clause.is_some();
        }
        predicate.clauses_from(cursor).next().is_some()
            && self.program.swipl_candidate(pred, from, &self.heap, &self.args).is_some()
    }

    #[inline(always)]
    fn look_ahead(&self, cursor: Cursor, filter: bool) -> Lookahead {
        let filter = if filter { self.filter() } else { Filter::Nothing };
        self.program.predicate(cursor.pred).look_ahead(cursor, &self.heap, &self.args, filter)
    }

    /// Enters a body. Without a record, its frame overwrites frames that are no longer needed (last
    /// call optimisation).
    #[inline(always)]
    fn enter_live<R: Recorder>(
        &mut self,
        at: Resolvent,
        clause: ClauseId,
        then: Resolvent,
        (cut, protected_frames): (Barrier, u32),
    ) -> Resolvent {
        if let Some(count) = self.entered.as_mut().and_then(|all| all.get_mut(clause.0 as usize)) {
            *count = count.saturating_add(1);
        }
        if R::RECORDS {
            return self.enter_body(clause, then, cut);
        }
        let (free, slots) =
            (then.end(&self.program).max(protected_frames), self.program.clause(clause).slots);
        self.enter_body_at(
            room_for(slots, free, at.frame..at.end(&self.program)),
            clause,
            then,
            cut,
        )
    }

    /// Takes a single step for the clauses that an index skips, up to the order number `until`.
    fn skip_clause_run<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        mut cursor: Cursor,
        until: Option<i32>,
    ) {
        let (mut first, mut outcome) = (None, Outcome::Wrong);
        while outcome == Outcome::Wrong {
            let next = self.program.predicate(cursor.pred).clauses_from(cursor).next();
            let Some((clause, order)) = next.filter(|next| Some(next.1) != until) else { break };
            first.get_or_insert(clause);
            outcome = self.resolve(clause, true).outcome;
            cursor.from = order + 1;
        }
        if let Some(from) = until {
            self.push_choice(recorder, at, start, ChoiceKind::Clauses(Cursor { from, ..cursor }));
        }
        self.conclude(
            recorder,
            start,
            first.map_or(By::NoClauses, By::Run),
            outcome,
            self.after(at),
        );
    }
}
