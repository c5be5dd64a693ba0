use super::language::{Automaton, Hints};
use super::tables::{Place, Role, Step};
use super::{Parser, Refusal};
use crate::token::Token;
use alloc::vec::Vec;
use core::cell::Cell;

const ATOM: usize = 0;
const POWER: usize = 1;
const END: usize = 2;
const DEEP: usize = 10_000;

/// `E = { right { E "^" E } ATOM }`, which counts the cells that are looked up.
#[derive(Default)]
struct Powers(Cell<usize>);

impl Automaton for &Powers {
    fn terminal_count(&self) -> usize {
        3
    }

    fn label(&self, terminal: usize) -> &str {
        ["ATOM", "`^`", "end of input"][terminal]
    }

    fn role_of(&self, terminal: usize) -> Role {
        [Role::Token, Role::Operator, Role::End][terminal]
    }

    fn step(&self, state: usize, kind: usize, terminal: usize) -> Step {
        self.0.set(self.0.get() + 1);
        match (state, kind, terminal) {
            (_, 0, ATOM) => Step::Complete(0, 1),
            (_, 1, POWER) => Step::Shift(1),
            (1, 1, END) => Step::Reduce(1, 1),
            (0, 1, END) => Step::Accept,
            _ => Step::Error,
        }
    }

    fn top_terminal(&self, state: usize) -> Option<usize> {
        Some([END, POWER][state])
    }

    fn hints(&self) -> &Hints<'_> {
        &Hints { terminals: &[], operator_states: &[], unchained: &[], names: &[] }
    }
}

fn token(terminal: usize) -> Token {
    Token { terminal, ..Token::NONE }
}

/// A parse of an atom and so many powers.
fn after_powers(table: &Powers, powers: usize) -> Parser<&Powers> {
    let mut parser = Parser::new(table, Place::default(), DEEP);
    for terminal in [ATOM, POWER].into_iter().cycle().take(2 * powers + 1) {
        parser.consume(token(terminal), |_, _| {}).unwrap();
    }
    parser
}

#[test]
fn the_observer_is_told_each_step_and_the_place_before_it() {
    let table = Powers::default();
    let mut told = Vec::new();
    let last = after_powers(&table, 2).consume(token(END), |at, step| told.push((at.depth, step)));
    assert_eq!(last, Ok(Step::Accept));
    assert_eq!(told, [(2, Step::Reduce(1, 1)), (1, Step::Reduce(1, 1)), (0, Step::Accept)]);
}

#[test]
fn a_refusal_changes_nothing() {
    let table = Powers::default();
    let mut parser = after_powers(&table, DEEP);
    let before = parser.place;
    assert_eq!(parser.step(token(ATOM)), Err(Refusal::Syntax));
    assert_eq!(parser.step(token(POWER)), Err(Refusal::Full));
    assert_eq!(parser.place, before);
}

#[test]
fn forks_of_a_deep_stack_take_constant_time_and_leave_it_alone() {
    let table = Powers::default();
    let mut parser = after_powers(&table, DEEP);
    let before = parser.place;
    table.0.set(0);
    for _ in 0..DEEP {
        let operator = parser.after(parser.fork(), POWER).unwrap();
        assert_eq!(parser.after(operator.clone(), END), None);
        let operand = parser.after(operator, ATOM).unwrap();
        assert_eq!((operand.shared(), operand.place().depth), (DEEP, DEEP + 1));
        assert_eq!(parser.after(operand, END).unwrap().place().depth, 0);
    }
    assert!(table.0.get() < 40 * DEEP, "{} cells", table.0.get());
    assert_eq!(parser.place, before);
    assert_eq!(parser.consume(token(END), |_, _| {}), Ok(Step::Accept));
}
