//! Lua's syntax as types.
//!
//! Nodes lie in the vectors of a [`Tree`] and refer to each other by index. So a tree of any depth,
//! such as that of a sum of a million terms, is dropped without recursion.

#![allow(missing_docs, reason = "the names are those of Lua's reference manual")]

use std::ops::Index;

#[derive(Debug, Default)]
pub struct Tree<'a> {
    exps: Vec<Exp<'a>>,
    blocks: Vec<Block<'a>>,
    functions: Vec<Function<'a>>,
}

macro_rules! indices {
    ($($id:ident => $field:ident: $node:ident),*) => {$(
        #[derive(Clone, Copy, Debug)]
        pub struct $id(usize);

        impl<'a> Index<$id> for Tree<'a> {
            type Output = $node<'a>;

            fn index(&self, id: $id) -> &Self::Output {
                &self.$field[id.0]
            }
        }
    )*};
}

indices!(ExpId => exps: Exp, BlockId => blocks: Block, FunctionId => functions: Function);

impl<'a> Tree<'a> {
    pub(crate) fn add(&mut self, exp: Exp<'a>) -> ExpId {
        self.exps.push(exp);
        ExpId(self.exps.len() - 1)
    }

    pub(crate) fn block(
        &mut self,
        statements: Vec<Stat<'a>>,
        returned: Option<Vec<ExpId>>,
    ) -> BlockId {
        self.blocks.push(Block { statements, returned });
        BlockId(self.blocks.len() - 1)
    }

    pub(crate) fn function(
        &mut self,
        parameters: Vec<&'a str>,
        variadic: bool,
        body: BlockId,
    ) -> FunctionId {
        self.functions.push(Function { parameters, variadic, body });
        FunctionId(self.functions.len() - 1)
    }
}

#[derive(Debug)]
pub struct Block<'a> {
    pub statements: Vec<Stat<'a>>,
    pub returned: Option<Vec<ExpId>>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub parameters: Vec<&'a str>,
    pub variadic: bool,
    pub body: BlockId,
}

#[derive(Debug)]
pub enum Stat<'a> {
    Empty,
    Assign(Vec<ExpId>, Vec<ExpId>),
    Call(ExpId),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(BlockId),
    While(ExpId, BlockId),
    Repeat(BlockId, ExpId),
    If(Vec<(ExpId, BlockId)>, Option<BlockId>),
    NumericFor { name: &'a str, from: ExpId, to: ExpId, step: Option<ExpId>, body: BlockId },
    GenericFor { names: Vec<&'a str>, values: Vec<ExpId>, body: BlockId },
    Function { path: Vec<&'a str>, method: Option<&'a str>, function: FunctionId },
    LocalFunction(&'a str, FunctionId),
    Local(Vec<Local<'a>>, Vec<ExpId>),
}

#[derive(Debug)]
pub struct Local<'a> {
    pub name: &'a str,
    pub attribute: Option<&'a str>,
}

/// Numerals, strings and operators are kept as they were written.
#[derive(Debug)]
pub enum Exp<'a> {
    Nil,
    Boolean(bool),
    Varargs,
    Numeral(&'a str),
    String(&'a str),
    Function(FunctionId),
    Table(Vec<Field<'a>>),
    Name(&'a str),
    Index(ExpId, ExpId),
    Field(ExpId, &'a str),
    /// The callee, the name of a method, and the arguments.
    Call(ExpId, Option<&'a str>, Vec<ExpId>),
    /// Parentheses matter in Lua: they cut a call down to one value.
    Parenthesized(ExpId),
    Unary(&'a str, ExpId),
    Binary(ExpId, &'a str, ExpId),
}

#[derive(Debug)]
pub enum Field<'a> {
    Keyed(ExpId, ExpId),
    Named(&'a str, ExpId),
    Positional(ExpId),
}
