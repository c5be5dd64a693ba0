//! Recovery with a loop of format 1, which does not pause and does not tell whose action failed.

use super::parse::Loop;
use super::{Attempt, Recovery, State};
use crate::engine::input::Input;
use crate::engine::registers::Registers;
use crate::parser::language::{Automaton, Supply};
use crate::token::Token;

impl<L: Loop> Recovery<L> {
    /// Whether the loop has read on after `@error`, and so missed the supplied terminator.
    pub(super) fn missed_terminator(&self) -> bool {
        self.supplied.len() > 1 && self.is_just_after_error()
    }

    /// The loop has popped the handle, and does not tell its rule. If the handle ended
    /// with the terminator that `@error` wants there, it was a whole item.
    pub(super) fn after_untold_failure(&mut self, start: usize) -> State {
        let Registers { ahead: token, place, end, .. } = self.parse.registers;
        self.parse.registers.held = false;
        self.supplied.clear();
        self.update_outlook();
        let position = self.parse.input.position(0, Token { start: end, ..token });
        let whole_item = token.start < end
            && self.parse.language.traits(token.terminal).supply == Supply::Always
            && self.outlook.ends_error(place.depth, token.terminal)
            && self.replaced.ceiling(position).is_none();
        if !whole_item {
            return State::Discarding { start, spoiled: None };
        }
        self.replaced = Attempt::new(position, place.depth);
        self.supplied.push_back(Token { start: end, end, ..token });
        self.stand_in(place.depth, 0, start, end);
        State::Parsing
    }
}
