package dev.pipewright.events.errors;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the few patterns worth trying on a text in one pass over it, by some letters of a literal that each requires. */
final class LiteralIndex {
    private static final int BUCKETS = 1 << 15;

    /** One of the literals of the pattern at {@code position}. Its letters from {@code offset} on chose its bucket. */
    private record Entry(int position, String literal, int offset) {}

    private final int letters;
    private final List<Entry> tooShort = new ArrayList<>();
    private final Entry[][] buckets = new Entry[BUCKETS][];

    /** For each pattern, the literals of which a matching text holds at least one. A literal of fewer {@code letters} costs a pass of its own. */
    LiteralIndex(List<List<String>> literals, int letters) {
        this.letters = letters;
        Arrays.fill(buckets, new Entry[0]);
        for (int position = 0; position < literals.size(); position++) {
            for (String literal : literals.get(position)) {
                file(position, literal);
            }
        }
    }

    /** The positions of the patterns that have a literal in the text, in order. */
    int[] candidates(String text) {
        BitSet found = new BitSet();
        for (Entry entry : tooShort) {
            if (text.contains(entry.literal())) {
                found.set(entry.position());
            }
        }
        for (int at = 0; at + letters <= text.length(); at++) {
            for (Entry entry : buckets[bucket(text, at)]) {
                if (text.startsWith(entry.literal(), at - entry.offset())) {
                    found.set(entry.position());
                }
            }
        }
        int[] positions = new int[found.cardinality()];
        for (int i = 0; i < positions.length; i++) {
            positions[i] = found.nextSetBit(i == 0 ? 0 : positions[i - 1] + 1);
        }
        return positions;
    }

    private void file(int position, String literal) {
        if (literal.length() < letters) {
            tooShort.add(new Entry(position, literal, 0));
            return;
        }
        int emptiest = 0;
        for (int at = 1; at + letters <= literal.length(); at++) {
            if (buckets[bucket(literal, at)].length < buckets[bucket(literal, emptiest)].length) {
                emptiest = at;
            }
        }
        int bucket = bucket(literal, emptiest);
        Entry[] filed = Arrays.copyOf(buckets[bucket], buckets[bucket].length + 1);
        filed[filed.length - 1] = new Entry(position, literal, emptiest);
        buckets[bucket] = filed;
    }

    private int bucket(String text, int from) {
        int hash = 0;
        for (int at = from; at < from + letters; at++) {
            hash = 31 * hash + text.charAt(at);
        }
        return hash & (BUCKETS - 1);
    }
}
