//! Seeded inputs, with runs that cross the lexer's vectors and blocks.

use fastrand::Rng;

pub struct Inputs(Rng);

impl Inputs {
    pub fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    /// Draws a `u32`, since a draw of `usize` depends on the processor.
    fn below(&mut self, bound: usize) -> usize {
        self.0.u32(..bound as u32) as usize
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.below(words.len())]
    }

    fn run(&mut self, words: &[&'static str]) -> String {
        let longest = [3, 3, 3, 20, 70, 200][self.below(6)];
        (0..self.below(longest)).map(|_| self.pick(words)).collect()
    }

    fn several(&mut self, between: &str, mut item: impl FnMut(&mut Self) -> String) -> String {
        Vec::from_iter((0..self.below(6)).map(|_| item(self))).join(between)
    }

    fn space(&mut self) -> String {
        self.run(&[" ", " ", " ", " ", "\t", "\n"])
    }

    fn string(&mut self) -> String {
        let plain = self.run(&["a", "b", " ", ";", "1", "[", ","]);
        format!("\"{plain}{}\"", self.run(&["x", "y", "é", "語", "😀", "\\\"", "\\\\"]))
    }

    fn name(&mut self) -> String {
        let first = self.pick(&["a", "_", "let", "é", "Z"]);
        let plain = self.run(&["a", "z", "A", "Z", "_", "0", "9"]);
        [first, &plain, self.pick(&["", "", "ß", "語x"])].concat()
    }

    fn expression(&mut self, depth: usize) -> String {
        let inner = |this: &mut Self| this.expression(depth + 1);
        let text = match self.below(if depth < 4 { 9 } else { 3 }) {
            0 => format!("{}{}", self.run(&["0"]), self.0.u32(..)),
            1 => self.name(),
            2 => self.string(),
            3 => format!("-{}", inner(self)),
            4 => format!("({}{}{})", inner(self), self.pick(&["<", "<=", "=="]), inner(self)),
            5 => format!("f({})", self.several(",", inner)),
            _ => format!("{}{}{}", inner(self), self.pick(&["+", "-", "*", "/"]), inner(self)),
        };
        if self.0.bool() { text } else { text + &self.space() }
    }

    fn statement(&mut self) -> String {
        match self.below(8) {
            0 => format!("{{{}}}", self.several(" ", Self::statement)),
            1 => format!("//{}\n", self.run(&["a", " ", "\"", "é", "/"])),
            2..5 => format!("let {} = {};", self.name(), self.expression(1)),
            _ => format!("({});", self.expression(1)),
        }
    }

    pub fn script(&mut self) -> String {
        self.several("\n", Self::statement) + "end;"
    }

    pub fn data(&mut self, depth: usize) -> String {
        let inner = |this: &mut Self| this.data(depth + 1);
        let field = |this: &mut Self| format!("{}:{}", this.string(), inner(this));
        let text = match self.below(if depth < 4 { 6 } else { 3 }) {
            0 => format!("-1{}.5", self.run(&["0", "4", "9"])),
            1 => self.string(),
            2 => self.pick(&["null", "NULL", "Null"]).into(),
            3 => format!("{{{}}}", self.several(",", field)),
            _ => format!("[{}]", self.several(",", inner)),
        };
        text + &self.space()
    }

    /// `text` with so many characters replaced.
    pub fn damaged(&mut self, text: String, mistakes: u32) -> String {
        let mut characters = Vec::from_iter(text.chars().map(String::from));
        for _ in 0..mistakes {
            let at = self.below(characters.len());
            let wrong =
                self.pick(&["", "(", ")", "}", "]", "\"", "+ *", "§", "\0", " 99999999999 "]);
            characters[at] = wrong.into();
        }
        characters.concat()
    }
}
