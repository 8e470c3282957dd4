//! From types as they are written to types.

use std::collections::{BTreeSet, HashMap, HashSet};

use polytypic::{solve::TypeScheme, variables, with_stack};

use crate::{infer::Checker, syntax::Written, theory::Kind, types::Type};

/// What a capitalised name means.
pub enum Constructor {
    BuiltIn(&'static str, usize),
    /// The alias at its own parameters, and for each of those, whether the meaning has it.
    Alias(TypeScheme<Type, Kind>, Vec<bool>),
}

/// A name in lower case. It is a type, or else the rest of a record that has these fields.
pub struct TypeVariable<'s> {
    ty: Type,
    after: Option<BTreeSet<&'s str>>,
}

pub type TypeVariables<'s> = HashMap<&'s str, TypeVariable<'s>>;

impl<'s> Checker<'s> {
    /// Calls `f` with the type. The variables that it brings into scope are rigid, and stay there until `f` returns.
    pub fn with_written<R>(&mut self, written: &Written<'s>, f: impl FnOnce(&mut Self, Type) -> R) -> R {
        let mut new = Vec::new();
        let ty = self.convert(written, &mut Some(&mut new));
        let result = f(self, ty);
        new.into_iter().for_each(|name| _ = self.type_variables.remove(name));
        result
    }

    pub fn alias(&mut self, name: &'s str, names: &[&'s str], definition: &Written<'s>) -> Constructor {
        let (outer, level) = (std::mem::take(&mut self.type_variables), self.solver.enter_level());
        let (parameters, mut mistake): (Vec<_>, _) = (names.iter().map(|_| self.solver.fresh()).collect(), None);
        for (&name, ty) in names.iter().zip(&parameters) {
            if self.type_variables.insert(name, TypeVariable { ty: ty.clone(), after: None }).is_some() {
                mistake = Some(self.error(name, format!("there are two parameters `{name}`")));
            }
        }
        let (meaning, var) = (self.convert(definition, &mut None), self.solver.fresh());
        let meaning = self.bind(var, mistake.unwrap_or(meaning));
        self.solver.leave_level(level);
        self.type_variables = outer;
        let used: HashSet<_> = self.solver.generalize(level, &meaning).variables().copied().collect();
        let used =
            parameters.iter().map(|parameter| matches!(parameter, Type::Var(var) if used.contains(var))).collect();
        Constructor::Alias(
            self.solver.generalize(level, &Type::Alias(name.into(), parameters.into(), meaning.into())),
            used,
        )
    }

    /// Variables that are not in scope are declared and listed in `new`, if there is such a list.
    fn convert(&mut self, written: &Written<'s>, new: &mut Option<&mut Vec<&'s str>>) -> Type {
        with_stack(|| match written {
            Written::Function(from, to) => Type::function(self.convert(from, new), self.convert(to, new)),
            Written::Record(fields, rest) => {
                let labels = fields.iter().map(|&(label, _)| label).collect();
                let fields = self.fields(fields, |checker, ty| checker.convert(ty, new));
                Type::record(fields, rest.map_or(Type::NoMore, |name| self.variable(name, Some(labels), new)))
            }
            Written::Name(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.convert(argument, new)).collect();
                match name.starts_with(char::is_uppercase) {
                    true => self.applied(name, arguments),
                    false if arguments.is_empty() => self.variable(name, None, new),
                    false => self.error(name, format!("`{name}` is a variable, and takes no arguments")),
                }
            }
        })
    }

    fn applied(&mut self, name: &'s str, arguments: Vec<Type>) -> Type {
        let wanted = match self.constructors.get(name) {
            None => return self.error(name, format!("the type `{name}` is not defined")),
            Some(&Constructor::BuiltIn(name, arity)) if arity == arguments.len() => {
                return Type::Named(name, arguments.into());
            }
            Some(Constructor::Alias(scheme, used)) if used.len() == arguments.len() => {
                let (alias, used) = (self.solver.instantiate(scheme), used.clone());
                return self.instance(alias, &used, arguments);
            }
            Some(Constructor::BuiltIn(_, arity)) => *arity,
            Some(Constructor::Alias(_, used)) => used.len(),
        };
        let plural = if wanted == 1 { "" } else { "s" };
        self.error(name, format!("`{name}` takes {wanted} argument{plural}, not {}", arguments.len()))
    }

    /// An argument that is not used is kept only if it has no variables, or it would count in the occurs check.
    fn instance(&mut self, alias: Type, used: &[bool], arguments: Vec<Type>) -> Type {
        let Type::Alias(name, parameters, meaning) = alias else { return alias };
        let mut shown = Vec::new();
        for ((parameter, &used), argument) in parameters.iter().zip(used).zip(arguments) {
            shown.push(match used {
                true => self.bind(parameter.clone(), argument),
                false if variables(&argument).is_empty() => argument,
                false => Type::Error,
            });
        }
        Type::Alias(name, shown.into(), meaning)
    }

    /// The rest of a record always comes after the same fields, so that it cannot be given one of them again.
    fn variable(
        &mut self,
        name: &'s str,
        after: Option<BTreeSet<&'s str>>,
        new: &mut Option<&mut Vec<&'s str>>,
    ) -> Type {
        match (self.type_variables.get(name), new) {
            (Some(known), _) if known.after == after => known.ty.clone(),
            (Some(known), _) if known.after.is_some() && after.is_some() => {
                self.error(name, format!("`{name}` is already the rest of a record with other fields"))
            }
            (Some(_), _) => self.error(name, format!("`{name}` cannot be both a type and the rest of a record")),
            (None, None) => self.error(name, format!("`{name}` is not a parameter of this alias")),
            (None, Some(new)) => {
                let ty = self.solver.rigid(Some(Kind::Written(name.into())));
                self.type_variables.insert(name, TypeVariable { ty: ty.clone(), after });
                new.push(name);
                ty
            }
        }
    }
}
