//! Orders of a circuit's inputs, from its structure. Each lists the inputs from the root down.

use std::cmp::Reverse;

use crate::circuit::Circuit;

/// The inputs among `nets` as they first occur, and then the others as declared.
fn as_met(circuit: &Circuit, nets: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut is_new = vec![true; circuit.inputs.len()];
    let nets = nets.into_iter().chain(0..circuit.inputs.len() as u32);
    nets.filter(|&net| is_new.get_mut(net as usize).is_some_and(std::mem::take)).collect()
}

pub fn declared(circuit: &Circuit) -> Vec<u32> {
    as_met(circuit, [])
}

/// By the first gate that reads each input.
pub fn first_use(circuit: &Circuit) -> Vec<u32> {
    as_met(circuit, (0..circuit.nets() as u32).flat_map(|net| circuit.operands(net)))
}

/// The first half of the inputs interleaved with the second, as suits two numbers.
pub fn zip(circuit: &Circuit) -> Vec<u32> {
    let count = circuit.inputs.len() as u32;
    (0..count).map(|position| position / 2 + position % 2 * count.div_ceil(2)).collect()
}

pub fn depth_first(circuit: &Circuit) -> Vec<u32> {
    as_met(circuit, circuit.depth_first(|_| {}))
}

pub fn depth_first_from_the_right(circuit: &Circuit) -> Vec<u32> {
    as_met(circuit, circuit.depth_first(<[u32]>::reverse))
}

pub fn deepest_first(circuit: &Circuit) -> Vec<u32> {
    let depths = circuit.depths();
    let arrange = |nets: &mut [u32]| nets.sort_by_key(|&net| Reverse(depths[net as usize]));
    as_met(circuit, circuit.depth_first(arrange))
}

/// Like [`deepest_first`], but of a gate's inputs those with more uses come first.
pub fn fujita(circuit: &Circuit) -> Vec<u32> {
    let (depths, uses) = (circuit.depths(), circuit.uses());
    let key = |&net: &u32| match depths[net as usize] {
        0 => Reverse((0, uses[net as usize])),
        depth => Reverse((depth, 0)),
    };
    as_met(circuit, circuit.depth_first(|nets| nets.sort_by_key(key)))
}

/// The most used inputs first. Ties keep their places in `order`.
pub fn by_uses(circuit: &Circuit, mut order: Vec<u32>) -> Vec<u32> {
    let uses = circuit.uses();
    order.sort_by_key(|&input| Reverse(uses[input as usize]));
    order
}

/// By the least depth of a gate that reads the input. Ties keep their places in `order`.
pub fn by_level(circuit: &Circuit, mut order: Vec<u32>) -> Vec<u32> {
    let (depths, uses) = (circuit.depths(), circuit.uses());
    let mut levels = vec![u32::MAX; circuit.nets()];
    for net in (0..circuit.nets()).filter(|&net| uses[net] > 0) {
        for operand in circuit.operands(net as u32) {
            levels[operand as usize] = levels[operand as usize].min(depths[net]);
        }
    }
    order.sort_by_key(|&input| levels[input as usize]);
    order
}

#[cfg(test)]
mod tests {
    use crate::Order;
    use crate::read::logic;

    /// `shallow` reads `b` and `a`. `deep` reads `c` and `lower`, which reads `d` and `a`.
    const CIRCUIT: &str = ".inputs a b c d e\n.outputs shallow deep\n.names b a shallow\n\
        .names c lower deep\n.names d a lower\n.end";

    #[test]
    fn each_order_is_as_defined() {
        let circuit = logic::circuit(&mut CIRCUIT.as_bytes()).unwrap();
        let expected = [
            (Order::Input, "abcde"),
            (Order::Zip, "adbec"),
            (Order::Df, "bacde"),
            (Order::DfRtl, "adcbe"),
            (Order::DfLevel, "dacbe"),
            (Order::Fujita, "adcbe"),
            (Order::Fanin, "abcde"),
            (Order::FaninDf, "abcde"),
            (Order::FaninDfLevel, "adcbe"),
            (Order::Level, "abdce"),
            (Order::LevelDf, "badce"),
        ];
        for (order, names) in expected {
            let letters =
                order.arrange_circuit(&circuit, 0).into_iter().map(|input| b'a' + input as u8);
            assert_eq!(letters.map(char::from).collect::<String>(), names, "{order}");
        }
    }
}
