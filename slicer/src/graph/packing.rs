//! Reads the text that `page/graph/packing.ts` makes of a log's records.
//!
//! A field stands as its difference from that field of the previous record of its kind, which is mostly small. Each
//! integer has its sign moved to the lowest bit, and takes a character for each five bits, the lowest first. The last
//! character is from another range than the earlier ones. JSON escapes none of them.

pub(super) const FLAG_SHIFT: i32 = 4;

const SIZES: [usize; 9] = [0, 5, 8, 3, 4, 4, 6, 5, 2];
const LONGEST_RECORD: usize = 8;
const DIGIT_BITS: u32 = 5;
const EARLIER_ZERO: u8 = 48;
const LAST_ZERO: u8 = 93;

/// Only its first `size_of` fields are used.
pub(super) type Record = [i32; LONGEST_RECORD];

/// The kind and the flags.
pub(super) fn split(record: &Record) -> (i32, i32) {
    (record[0] & ((1 << FLAG_SHIFT) - 1), record[0] >> FLAG_SHIFT)
}

/// 0 for a kind that there is not.
pub(super) fn size_of(record: &Record) -> usize {
    SIZES.get(split(record).0 as usize).copied().unwrap_or(0)
}

/// Nothing, where the text is no log.
pub(super) fn unpack(text: &str) -> Option<Vec<Record>> {
    let (mut bytes, mut latest, mut records) = (text.bytes(), [Record::default(); SIZES.len()], Vec::new());
    while bytes.len() > 0 {
        let mut record = Record::default();
        record[0] = integer(&mut bytes)?;
        let size = Some(size_of(&record)).filter(|size| *size > 0)?;
        let before = &mut latest[split(&record).0 as usize];
        for field in 1..size {
            record[field] = before[field].wrapping_add(integer(&mut bytes)?);
        }
        *before = record;
        records.push(record);
    }
    Some(records)
}

fn integer(bytes: &mut impl Iterator<Item = u8>) -> Option<i32> {
    let mut folded = 0;
    for shift in (0..u32::BITS).step_by(DIGIT_BITS as usize) {
        let byte = bytes.next()?;
        let digit = byte.checked_sub(if byte >= LAST_ZERO { LAST_ZERO } else { EARLIER_ZERO })?;
        folded |= u32::from(Some(digit).filter(|digit| digit >> DIGIT_BITS == 0)?) << shift;
        if byte >= LAST_ZERO {
            return Some((folded >> 1) as i32 ^ -((folded & 1) as i32));
        }
    }
    None
}

#[cfg(test)]
pub(super) fn pack(records: &[Record]) -> String {
    let (mut latest, mut text) = ([Record::default(); SIZES.len()], String::new());
    for record in records {
        let mut before = std::mem::replace(&mut latest[split(record).0 as usize], *record);
        before[0] = 0;
        for change in (0..size_of(record)).map(|field| record[field].wrapping_sub(before[field])) {
            let mut rest = ((change << 1) ^ (change >> 31)) as u32;
            while rest >> DIGIT_BITS != 0 {
                text.push(char::from(EARLIER_ZERO + (rest % (1 << DIGIT_BITS)) as u8));
                rest >>= DIGIT_BITS;
            }
            text.push(char::from(LAST_ZERO + rest as u8));
        }
    }
    text
}
