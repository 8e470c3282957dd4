//! Inference, which goes on after a mistake.

use std::collections::{BTreeMap, HashMap};

use polytypic::{
    Subst, drop_deep,
    solve::{Cause, SolveError, Solver, TypeScheme},
    variables, with_stack,
};

use crate::{
    annotation::{Constructor, TypeVariables},
    syntax::{Expr, parse_type},
    theory::{Kind, Missing, Rules},
    types::{Label, Printer, Type},
};

const CONSTRUCTORS: [(&str, usize); 5] = [("Int", 0), ("Float", 0), ("Bool", 0), ("List", 1), ("Pair", 2)];
const VALUES: [(&str, &str); 11] = [
    ("true", "Bool"),
    ("false", "Bool"),
    ("if", "Bool -> a -> a -> a"),
    ("add", "Int -> Int -> Int"),
    ("equal", "a -> a -> Bool"),
    ("pair", "a -> b -> Pair a b"),
    ("fst", "Pair a b -> a"),
    ("snd", "Pair a b -> b"),
    ("nil", "List a"),
    ("cons", "a -> List a -> List a"),
    ("fix", "(a -> a) -> a"),
];

/// Messages, each with the piece of the source that it is about.
pub type Errors<'s> = Vec<(&'s str, String)>;

pub struct Checker<'s> {
    pub solver: Solver<Type, Rules>,
    values: HashMap<&'s str, TypeScheme<Type, Kind>>,
    pub constructors: HashMap<&'s str, Constructor>,
    pub type_variables: TypeVariables<'s>,
    errors: Errors<'s>,
}

pub fn check<'s>(expr: &Expr<'s>) -> Result<String, Errors<'s>> {
    let constructors = CONSTRUCTORS.map(|(name, arity)| (name, Constructor::BuiltIn(name, arity))).into();
    let (solver, values, type_variables) = (Solver::with_theory(Rules), HashMap::new(), HashMap::new());
    let mut checker = Checker { solver, values, constructors, type_variables, errors: Vec::new() };
    for (name, written) in VALUES.iter().filter_map(|&(name, ty)| Some((name, parse_type(ty)?))) {
        let scheme = checker.generalized(|checker| checker.with_written(&written, |_, ty| ty));
        checker.values.insert(name, scheme);
    }
    let ty = checker.infer(expr);
    let text = checker.errors.is_empty().then(|| Printer::new(&checker.solver, &|_| false, usize::MAX).show(&ty));
    drop_deep(ty);
    text.ok_or(checker.errors)
}

impl<'s> Checker<'s> {
    fn infer(&mut self, expr: &Expr<'s>) -> Type {
        with_stack(|| match expr {
            Expr::Integer(_) => self.solver.fresh_with(Kind::Number),
            Expr::Float(_) => Type::constant("Float"),
            Expr::Name(name) => match self.values.get(name) {
                Some(scheme) => self.solver.instantiate(scheme),
                None => self.error(name, format!("`{name}` is not defined")),
            },
            Expr::Lambda(name, body) => {
                let parameter = self.solver.fresh();
                Type::function(
                    parameter.clone(),
                    self.with(|checker| &mut checker.values, name, parameter.into(), body),
                )
            }
            Expr::Apply(callee, argument) => self.apply(callee, argument),
            Expr::Let(name, value, body) => {
                let scheme = self.generalized(|checker| checker.infer(value));
                self.with(|checker| &mut checker.values, name, scheme, body)
            }
            Expr::Record(_, fields) => Type::record(self.fields(fields, Self::infer), Type::NoMore),
            Expr::Select(record, label) => self.select(record, label),
            Expr::Annotated(expr, written) => {
                let scheme = self.generalized(|checker| {
                    checker.with_written(written, |checker, expected| {
                        let found = checker.infer(expr);
                        checker.agree(expr.start(), &expected, found);
                        expected
                    })
                });
                self.solver.instantiate(&scheme)
            }
            Expr::Alias { name, parameters, definition, body } => {
                let alias = self.alias(name, parameters, definition);
                self.with(|checker| &mut checker.constructors, name, alias, body)
            }
        })
    }

    /// The type goes behind a variable, so that if it is not generic, no use of it has to read it.
    fn generalized(&mut self, infer: impl FnOnce(&mut Self) -> Type) -> TypeScheme<Type, Kind> {
        let level = self.solver.enter_level();
        let (ty, var) = (infer(self), self.solver.fresh());
        let ty = self.bind(var, ty);
        self.solver.leave_level(level);
        self.solver.generalize(level, &ty)
    }

    /// The new variable `var`, bound to `ty`, unless that is an error.
    pub fn bind(&mut self, var: Type, ty: Type) -> Type {
        let is_bound = !matches!(ty, Type::Error) && self.solver.unify(&var, &ty).is_ok();
        drop_deep(ty);
        if is_bound { var } else { Type::Error }
    }

    /// The type of `body`, in which `name` has a new meaning.
    fn with<X>(
        &mut self,
        scope: fn(&mut Self) -> &mut HashMap<&'s str, X>,
        name: &'s str,
        meaning: X,
        body: &Expr<'s>,
    ) -> Type {
        let outer = scope(self).insert(name, meaning);
        let ty = self.infer(body);
        scope(self).remove(name);
        scope(self).extend(outer.map(|outer| (name, outer)));
        ty
    }

    fn apply(&mut self, callee: &Expr<'s>, argument: &Expr<'s>) -> Type {
        let (function, found) = (self.infer(callee), self.infer(argument));
        let Type::Function(from, to) = self.meaning(&function) else {
            let (parameter, result) = (self.solver.fresh(), self.solver.fresh());
            self.bind(parameter.clone(), found);
            let agrees = self.agree(callee.start(), &Type::function(parameter, result.clone()), function);
            return if agrees { result } else { Type::Error };
        };
        let (from, to) = (Type::clone(from), Type::clone(to));
        drop_deep(function);
        if self.agree(argument.start(), &from, found) {
            return to;
        }
        // What the result would have learnt from this argument is not known, but the rest of it can still be checked.
        variables(&from).into_iter().map(|&var| (var, Type::Error)).collect::<Subst<Type>>().apply(&to)
    }

    /// The record's known fields are searched first, which spares the rule a copy of all the others.
    fn select(&mut self, record: &Expr<'s>, label: &'s str) -> Type {
        let found = self.infer(record);
        let mut rest = self.meaning(&found);
        while let Type::Record(fields, more) = rest {
            if let Some(field) = fields.get(label) {
                return (field.clone(), drop_deep(found)).0;
            }
            rest = self.solver.shallow(more);
        }
        let (found, field) = (if self.solver.is_free(rest) { rest.clone() } else { found }, self.solver.fresh());
        let expected = Type::record([(label.into(), field.clone())], self.solver.fresh());
        if self.agree(label, &expected, found) { field } else { Type::Error }
    }

    fn meaning<'a>(&'a self, ty: &'a Type) -> &'a Type {
        ty.meaning(|ty| self.solver.shallow(ty))
    }

    /// Whether `found` is as expected, and so known. If it is not, there is one message, with all that is wrong.
    fn agree(&mut self, place: &'s str, expected: &Type, found: Type) -> bool {
        let is_known = !matches!(self.meaning(&found), Type::Error);
        let errors = self.solver.gather(expected, &found, ()).err();
        self.errors.extend(
            errors
                .as_ref()
                .map(|errors| (place, explain(&self.solver, &self.type_variables, [expected, &found], errors))),
        );
        drop_deep(found);
        is_known && errors.is_none()
    }

    pub fn fields<X>(
        &mut self,
        fields: &[(&'s str, X)],
        mut ty: impl FnMut(&mut Self, &X) -> Type,
    ) -> BTreeMap<Label, Type> {
        let mut types = BTreeMap::new();
        for (label, field) in fields {
            let mut ty = ty(self, field);
            if types.contains_key(*label) {
                ty = self.error(label, format!("there are two fields `{label}`"));
            }
            types.insert((*label).into(), ty);
        }
        types
    }

    pub fn error(&mut self, place: &'s str, message: String) -> Type {
        self.errors.push((place, message));
        Type::Error
    }
}

/// The failed call changed nothing, so the types can be shown as they were before it.
fn explain(
    solver: &Solver<Type, Rules>,
    rigid: &TypeVariables<'_>,
    types: [&Type; 2],
    errors: &[SolveError<Type, Missing>],
) -> String {
    const MOST_BYTES: usize = 300;
    let taken = |name: &str| rigid.contains_key(name);
    let mut printer = Printer::new(solver, &taken, MOST_BYTES);
    let [expected, found] = types.map(|ty| printer.show(ty));
    let mut details = Vec::new();
    for error in errors {
        let [left, right] =
            [&error.left, &error.right].map(|side| side.as_term().map_or(String::new(), |ty| printer.show(ty)));
        let (var, term) = if let Some(Type::Var(_)) = error.left.as_term() { (&left, &right) } else { (&right, &left) };
        let detail = match &error.cause {
            Cause::Theory(Missing(labels)) => {
                let sides = [&left, &right].into_iter().zip(labels).filter(|(_, labels)| !labels.is_empty());
                let lacks = sides.map(|(ty, labels)| format!("`{ty}` has no field `{}`", labels.join("` or `")));
                lacks.collect::<Vec<_>>().join("; ")
            }
            Cause::Cycle => format!("`{var}` would have to contain itself, as `{term}`"),
            Cause::Escape(rigid) => {
                let name = rigid.as_term().map_or(String::new(), |ty| printer.show(ty));
                format!("`{name}` must stand for every type, but would be one from outside its annotation")
            }
            _ if [&left, &right] == [&expected, &found] => continue,
            _ => format!("`{left}` is not `{right}`"),
        };
        details.extend((!details.contains(&detail)).then_some(detail));
    }
    let colon = if details.is_empty() { "" } else { ": " };
    format!("expected `{expected}`, found `{found}`{colon}{}", details.join("; "))
}
