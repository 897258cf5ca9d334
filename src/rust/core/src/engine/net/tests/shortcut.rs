use super::*;
use crate::engine::net::shortcut::Shortcuts;

#[test]
fn shortcuts_leave_the_mean_gradient_as_it_is() {
    let (net, work) = (
        random_net(layout(900, 48, 200), Arch::new()),
        Work::default(),
    );
    let mut days = SequenceBuffer::default();
    for (state, duration) in [(1, 30), (2, 7), (3, 90), (2, 60), (1, 713)] {
        days.push(State(state), duration).unwrap();
    }
    days.end_sequence(false).unwrap();
    let (shape, mut batch) = (&net.shape, Batch::new(&net.shape));
    let visit =
        |history: &_, episode| (batch.rows).push(shape, history, &CONTEXT[..1], episode, 1.0);
    observe(&days, shape).walk(0, shape, &work, visit).unwrap();
    let shortcuts = Shortcuts::new(4, std::slice::from_ref(&batch.rows));
    let (mut stream, mut gradient) = (Stream::new(1, 1), vec![0.0; shape.n_weights]);
    let mut error_after = |uses: usize, exact: &[f32]| {
        gradient.fill(0.0);
        for _ in 0..uses {
            for example in &mut batch.rows.examples {
                example.shortcut = shortcuts
                    .draw(example, &mut stream)
                    .filter(|_| !exact.is_empty());
            }
            net.with_transposes(|network, transposes| {
                batch.differentiate(network, transposes, Dropout::default(), &mut gradient);
            });
        }
        let errors = gradient
            .iter()
            .zip(exact)
            .map(|(sum, exact)| (sum / uses as f32 - exact).abs());
        (errors.fold(0.0, f32::max), gradient.clone())
    };
    let exact = error_after(1, &[]).1;
    let [once, often] = [1, 4000].map(|uses| error_after(uses, &exact).0);
    assert!(often < once / 15.0 && often > 0.0, "{once} and {often}");
}
