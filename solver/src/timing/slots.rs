//! Between a schedule of an instance and slots in the caller's terms.

use super::keyed::by_start;
use super::schedule::Schedule;
use crate::instance::Instance;
use crate::model::Slot;
use rustc_hash::FxHashMap;

/// One slot for each task of the problem, the finished ones included.
pub(crate) fn to_slots(instance: &Instance, schedule: &Schedule) -> Vec<Slot> {
    let mut slots = vec![Slot::default(); instance.problem.spec().tasks.len()];
    for started in &instance.problem.started {
        slots[started.task as usize] = started.slot;
    }
    for (j, choice) in schedule.choices.iter().enumerate().skip(instance.running) {
        let [start, finish] =
            [schedule.start[j], schedule.finish(j)].map(|t| instance.real_time(t));
        let core = instance.cores[schedule.core[j] as usize].number;
        slots[instance.origin(j)] = Slot::new(core, start, finish, choice.speed, choice.level);
    }
    slots
}

/// The cores, order and speeds of slots that fit the problem, timed afresh.
pub(crate) fn from_slots(instance: &Instance, slots: &[Slot]) -> Schedule {
    let (n, running) = (instance.len(), instance.running);
    let slot = |j: usize| &slots[instance.origin(j)];
    let kept = kept_cores(instance, (running..n).map(|j| slot(j).core));
    let core = |j: usize| if j < running { instance.pins_of(j)[0] } else { kept[&slot(j).core] };
    let core: Vec<u32> = (0..n).map(core).collect();
    let choice = |j: usize| {
        let cluster = instance.cluster_of(core[j] as usize);
        let table = instance.table_on(j, cluster).unwrap_or(instance.table(j));
        let named =
            if j < running { table.fastest() } else { table.named(slot(j).speed, slot(j).level) };
        named.scaled(instance.size[j])
    };
    let start = (0..n).map(|j| if j < running { f64::MIN } else { slot(j).start });
    let list = by_start(instance, start.collect());
    Schedule::on_cores(instance, &list, (0..n).map(choice).collect(), &core)
}

/// The instance's core for each of these of the caller's. One that the instance does not keep gets
/// a like core that nothing else names or uses, of which there are as many as tasks.
fn kept_cores(
    instance: &Instance,
    numbers: impl Iterator<Item = u32> + Clone,
) -> FxHashMap<u32, u32> {
    let id = |number: u32| instance.cores.binary_search_by_key(&number, |core| core.number);
    let mut is_taken = vec![false; instance.cores.len()];
    let history = instance.problem.started.iter().map(|started| started.slot.core);
    let named = history
        .filter(|_| instance.names_cores)
        .chain(numbers.clone())
        .filter_map(|number| id(number).ok());
    let pinned = (0..instance.len()).flat_map(|j| instance.pins_of(j)).map(|&core| core as usize);
    named.chain(pinned).for_each(|core| is_taken[core] = true);
    let mut spare: Vec<_> = instance.clusters.iter().map(|cluster| cluster.ids()).collect();
    let mut kept = FxHashMap::default();
    for number in numbers {
        kept.entry(number).or_insert_with(|| {
            // A cluster keeps its lowest cores, so the one before this is in the same cluster.
            id(number).unwrap_or_else(|after| {
                let spare = &mut spare[instance.cluster_of(after - 1)];
                spare.find(|&core| !is_taken[core]).unwrap_or(after - 1)
            }) as u32
        });
    }
    kept
}
