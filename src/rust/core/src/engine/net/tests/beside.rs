//! The tests of the whole net again, for one that is drawn beside two channels and two members.

use super::*;

/// State 3 cannot occur with the first channel's state 1, and only state 2 with its state 3.
pub fn beside(mut layout: Layout) -> Layout {
    let pairs = [[1, 1], [2, 1], [1, 2], [2, 2], [3, 2], [2, 3]];
    let with_second = |[own, first]: [u16; 2]| [own, first, 1, own, first, 2, own, first, 3];
    layout.beside = Some(Beside {
        channels: vec![vec![0, 0, 1, 2], vec![0, 0, 1, 1]],
        combinations: pairs.into_iter().flat_map(with_second).collect(),
        members: 3,
        pulls: vec![0.4, -0.3],
    });
    layout
}

/// Two channels and two members, whose patterns are stretched to this `length`.
pub fn companions(length: u32) -> SequenceBuffer {
    let patterns = [
        [1, 2, 2, 3, 3, 2],
        [1, 1, 2, 2, 3, 3],
        [1, 2, 2, 1, 1, 1],
        [1, 2, 3, 3, 1, 2],
    ];
    let stretched =
        |pattern: [i32; 6]| (0..length).map(move |t| pattern[(6 * t / length) as usize]);
    let steps: Vec<i32> = patterns.into_iter().flat_map(stretched).collect();
    SequenceBuffer::from_runs(&steps, None, &[length as i32; 4], false).unwrap()
}

/// The numbers of those in the slots. The last one is empty.
pub const SLOTS: [f64; 5] = [1.0, 2.0, 3.0, 4.0, 0.0];

#[test]
fn all_sequences_sum_to_1_and_are_drawn_as_often() {
    let all = all_of_six_steps();
    for layout in [layout(6, 6, 6), layout(6, 6, 1)] {
        expect_law(&random_net(beside(layout), Arch::new()), &all);
    }
}

#[test]
fn only_the_combinations_are_drawn() {
    let net = random_net(beside(layout(600, 600, 50)), Arch::new());
    let (drawn, first) = (draw(&net, 1, 500, 2), steps_of(&companions(600)).remove(0));
    let steps = steps_of(&drawn).into_iter();
    let pairs: HashSet<_> = steps.flat_map(|own| own.into_iter().zip(&first)).collect();
    assert!(
        pairs.len() == 6
            && [(3, &1), (1, &3), (3, &3)]
                .iter()
                .all(|no| !pairs.contains(no))
    );
}

#[test]
fn a_state_with_no_way_on_is_not_drawn() {
    // Only state 2 goes with the channel's state 3, and nothing follows state 3.
    let mut layout = beside(layout(6, 6, 6));
    layout.successors[3].clear();
    let drawn = steps_of(&draw(&random_net(layout, Arch::new()), 1, 500, 2));
    assert!(drawn.iter().all(|steps| !steps[..5].contains(&3)));
    assert!(drawn.iter().any(|steps| steps[5] == 3));
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    expect_gradient(beside(layout(90, 12, 20)));
}

#[test]
fn the_fit_and_the_draws_are_the_same_on_any_threads_and_instructions() {
    expect_same_fit(beside(layout(90, 12, 20)));
    expect_same_draws(beside(layout(3000, 1440, 2048)));
}

#[test]
fn gaps_are_filled_by_the_law_given_the_companions() {
    let net = random_net(beside(layout(6, 6, 6)), Arch::new());
    gaps::expect_filling_law(&net, [1, 0, 0, 0, 0, 3]);
}

#[test]
fn damage_is_refused() {
    let damages: [fn(&mut Beside); 4] = [
        |beside| beside.channels[0][1] = 99,
        |beside| beside.combinations[1] = 4,
        |beside| beside.combinations.push(1),
        |beside| beside.members = 1000,
    ];
    for damage in damages {
        let mut layout = beside(layout(6, 6, 6));
        damage(layout.beside.as_mut().unwrap());
        assert!(matches!(Shape::new(layout), Err(Error::Damaged(_))));
    }
    let (layout, others) = (beside(layout(6, 6, 6)), companions(6));
    let sets = [others.view(3).unwrap(); 3];
    let values = |number: f64| [0.5, 2.0, 1.0, 2.0, number, 0.0, 0.0];
    assert!(Contexts::new(&values(4.0), &sets, 1, &layout).is_ok());
    assert!(Contexts::new(&values(5.0), &sets, 1, &layout).is_err());
    assert!(Contexts::new(&values(4.0), &sets[..2], 1, &layout).is_err());
}
