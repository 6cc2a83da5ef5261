//! Rules as they are written, with the marks that give a tree Lark's shape.

use super::instances::{Instance, Instances, LONG_REPEAT};
use super::syntax::{Alternative, Expr, Repeat};
use crate::grammar::{Place, Result};
use crate::notation::assemble::GROUP;

impl<'m> Instances<'m, '_, '_> {
    pub(super) fn add_as_written(mut self) -> Result<()> {
        while let Some(instance) = self.todo.pop_front() {
            for Alternative { items, alias, place, .. } in &instance.definition.alternatives {
                self.sequence(items, &instance)?;
                self.end(&instance, alias.as_deref(), *place)?;
            }
        }
        Ok(())
    }

    /// This and the next two give the nulls that would stand in for what they add.
    fn sequence(&mut self, items: &'m [Expr], instance: &Instance<'m>) -> Result<usize> {
        items.iter().try_fold(0, |nulls, item| Ok(self.item(item, instance)?.saturating_add(nulls)))
    }

    /// Opens a group, and leaves it open.
    fn choice(
        &mut self,
        alternatives: &'m [Alternative],
        place: Place,
        instance: &Instance<'m>,
    ) -> Result<usize> {
        self.rules.open(GROUP, place)?;
        let mut nulls = self.sequence(&alternatives[0].items, instance)?;
        for alternative in &alternatives[1..] {
            self.rules.end_sequence()?;
            nulls = nulls.max(self.sequence(&alternative.items, instance)?);
        }
        Ok(nulls)
    }

    fn item(&mut self, item: &'m Expr, instance: &Instance<'m>) -> Result<usize> {
        match *item {
            Expr::Group(ref inner, place) => {
                let nulls = self.choice(inner, place, instance)?;
                self.rules.close(GROUP, place).map(|()| nulls)
            }
            Expr::Maybe(ref inner, place) => {
                let nulls = self.choice(inner, place, instance)?;
                self.limits.spend(nulls).map_err(|error| error.at(place))?;
                self.rules.end_sequence()?;
                (0..nulls).for_each(|_| self.rules.null(place));
                self.rules.close(GROUP, place).map(|()| nulls)
            }
            Expr::Repeat(ref inner, Repeat { min, max, is_counted, place }) => {
                let nulls = self.item(inner, instance)?;
                self.rules.apply(self.rules.repeat(min, max, place)?, "repeat", place)?;
                if is_counted {
                    self.rules.make_lazy();
                }
                Ok(max
                    .filter(|&max| max < LONG_REPEAT)
                    .map_or(0, |max| nulls.saturating_mul(max as usize)))
            }
            _ => {
                let mention = self.mention(item, instance)?;
                self.add(mention, item.place());
                Ok(usize::from(mention.leaves_null))
            }
        }
    }
}
