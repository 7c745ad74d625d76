package dev.pipewright.events.errors;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the few patterns worth trying on a text in one pass over it, by some letters of a literal that each requires. */
final class LiteralIndex {
    private static final int BUCKET_BITS = 15;

    /** One of the literals of the pattern at {@code position}. Its letters from {@code offset} on chose its bucket. */
    private record Entry(int position, String literal, int offset) {}

    private final int letters;
    private final List<Entry> tooShort = new ArrayList<>();
    private final Entry[][] buckets = new Entry[1 << BUCKET_BITS][];
    /** Whether each bucket has entries. Most have none, and this fits in the processor's cache. */
    private final BitSet filled = new BitSet();

    /** For each pattern, the literals of which a matching text holds at least one. {@code letters} is at most 4, and a shorter literal costs a pass of its own. */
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
        int window = 0;
        for (int at = 0; at < text.length(); at++) {
            window = window << Byte.SIZE | (text.charAt(at) & 0xff);
            int bucket = bucket(window);
            if (filled.get(bucket)) {
                for (Entry entry : buckets[bucket]) {
                    if (text.startsWith(entry.literal(), at + 1 - letters - entry.offset())) {
                        found.set(entry.position());
                    }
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
        filled.set(bucket);
    }

    private int bucket(String literal, int from) {
        int window = 0;
        for (int at = from; at < from + letters; at++) {
            window = window << Byte.SIZE | (literal.charAt(at) & 0xff);
        }
        return bucket(window);
    }

    /** A multiplicative hash of the last {@code letters} bytes. */
    private int bucket(int window) {
        int last = window & (-1 >>> (Integer.SIZE - letters * Byte.SIZE));
        return (last * 0x9E3779B1) >>> (Integer.SIZE - BUCKET_BITS);
    }
}
