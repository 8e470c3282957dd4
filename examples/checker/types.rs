//! Types, and how they are printed.

use std::{
    collections::{BTreeMap, HashMap},
    rc::Rc,
};

use polytypic::{Regular, solve::Solver, with_stack};

use crate::theory::{Kind, Rules};

pub type Label = Rc<str>;

#[derive(Regular, Clone, Debug)]
pub enum Type {
    #[regular(var)]
    Var(u32),
    Named(&'static str, Rc<[Type]>),
    Function(Rc<Type>, Rc<Type>),
    /// Some fields, and the rest: a variable, another record or `NoMore`.
    Record(Rc<BTreeMap<Label, Type>>, Rc<Type>),
    NoMore,
    /// A name and its arguments, and what they stand for.
    Alias(Rc<str>, Rc<[Type]>, Rc<Type>),
    /// The type of something whose mistake has been reported.
    Error,
}

impl Type {
    pub fn constant(name: &'static str) -> Self {
        Type::Named(name, Rc::new([]))
    }

    pub fn function(from: Type, to: Type) -> Self {
        Type::Function(Rc::new(from), Rc::new(to))
    }

    pub fn record(fields: impl IntoIterator<Item = (Label, Type)>, rest: Type) -> Self {
        Type::Record(Rc::new(fields.into_iter().collect()), Rc::new(rest))
    }

    /// The type without the variables and aliases at its top. `shallow` looks through a variable.
    pub fn meaning<'a>(&'a self, shallow: impl Fn(&'a Type) -> &'a Type) -> &'a Type {
        let mut ty = shallow(self);
        while let Type::Alias(.., meaning) = ty {
            ty = shallow(meaning);
        }
        ty
    }

    /// All the fields of a record, and the end of it.
    pub fn fields<'a>(
        mut self: &'a Self,
        shallow: impl Fn(&'a Type) -> &'a Type,
    ) -> (BTreeMap<&'a Label, &'a Type>, &'a Type) {
        let mut all = BTreeMap::new();
        while let Type::Record(fields, rest) = self {
            all.extend(fields.iter());
            self = shallow(rest);
        }
        (all, self)
    }
}

/// Where a type is printed, from where none needs parentheses to where most do.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Alone,
    Parameter,
    Argument,
}

/// Prints types, naming their variables `a`, `b`, .. in order of appearance.
pub struct Printer<'a> {
    solver: &'a Solver<Type, Rules>,
    /// In a message, a rigid variable keeps the name that it was given, and no other variable takes one of these.
    taken: &'a dyn Fn(&str) -> bool,
    names: HashMap<u32, String>,
    next: usize,
    text: String,
    limit: usize,
}

impl<'a> Printer<'a> {
    /// A type is cut off after `limit` bytes.
    pub fn new(solver: &'a Solver<Type, Rules>, taken: &'a dyn Fn(&str) -> bool, limit: usize) -> Self {
        Self { solver, taken, names: HashMap::new(), next: 0, text: String::new(), limit }
    }

    pub fn show(&mut self, ty: &Type) -> String {
        if self.print(ty, Place::Alone).is_none() {
            self.text.push('…');
        }
        std::mem::take(&mut self.text)
    }

    fn write(&mut self, text: &str) -> Option<()> {
        (self.text.len() < self.limit).then(|| self.text.push_str(text))
    }

    fn print(&mut self, ty: &Type, place: Place) -> Option<()> {
        let solver = self.solver;
        let ty = solver.shallow(ty);
        with_stack(|| match ty {
            Type::Function(..) if place > Place::Alone => self.parenthesised(ty),
            Type::Named(_, list) | Type::Alias(_, list, _) if place == Place::Argument && !list.is_empty() => {
                self.parenthesised(ty)
            }
            Type::Named(name, arguments) => self.applied(name, arguments),
            Type::Alias(name, arguments, _) => self.applied(name, arguments),
            Type::Function(from, to) => {
                self.print(from, Place::Parameter)?;
                self.write(" -> ")?;
                self.print(to, Place::Alone)
            }
            Type::Record(..) | Type::NoMore => self.record(ty),
            Type::Error => self.write("_"),
            Type::Var(var) => match solver.data(ty) {
                Some(Kind::Number) => self.write("Int"),
                Some(Kind::Written(name)) if (self.taken)(name) && !solver.is_free(ty) => self.write(name),
                _ => self.variable(*var),
            },
        })
    }

    fn parenthesised(&mut self, ty: &Type) -> Option<()> {
        self.write("(")?;
        self.print(ty, Place::Alone)?;
        self.write(")")
    }

    fn applied(&mut self, name: &str, arguments: &[Type]) -> Option<()> {
        self.write(name)?;
        arguments.iter().try_for_each(|argument| self.write(" ").and_then(|()| self.print(argument, Place::Argument)))
    }

    fn record(&mut self, ty: &Type) -> Option<()> {
        let solver = self.solver;
        let (fields, end) = ty.fields(|rest| solver.shallow(rest));
        self.write("{")?;
        for (index, (label, ty)) in fields.iter().enumerate() {
            self.write(&format!("{}{label}: ", if index == 0 { "" } else { ", " }))?;
            self.print(ty, Place::Alone)?;
        }
        if !matches!(end, Type::NoMore) {
            self.write(if fields.is_empty() { "| " } else { " | " })?;
            self.print(end, Place::Alone)?;
        }
        self.write("}")
    }

    fn variable(&mut self, var: u32) -> Option<()> {
        while !self.names.contains_key(&var) {
            let name = crate::common::nth_name(self.next);
            self.next += 1;
            self.names.extend((!(self.taken)(&name)).then_some((var, name)));
        }
        self.write(&self.names[&var].clone())
    }
}
