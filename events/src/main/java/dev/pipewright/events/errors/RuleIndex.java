package dev.pipewright.events.errors;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the few rules worth trying on a text in one pass over it, by four letters that each rule requires. */
final class RuleIndex {
    private static final int LETTERS = 4;
    private static final int BUCKETS = 1 << 15;

    private final List<Rule> rules;
    private final BitSet always = new BitSet();
    private final int[][] buckets = new int[BUCKETS][];

    RuleIndex(List<Rule> rules) {
        this.rules = rules;
        Arrays.fill(buckets, new int[0]);
        for (int rule = 0; rule < rules.size(); rule++) {
            for (String literal : rules.get(rule).rarestLiterals()) {
                if (literal.length() < LETTERS) {
                    always.set(rule);
                } else {
                    file(rule, literal);
                }
            }
        }
    }

    /** Every rule that {@link Rule#mayMatch may match}, in their own order. */
    List<Rule> candidates(String lowerCaseText) {
        BitSet found = new BitSet(rules.size());
        found.or(always);
        for (int at = 0; at + LETTERS <= lowerCaseText.length(); at++) {
            for (int rule : buckets[bucket(lowerCaseText, at)]) {
                found.set(rule);
            }
        }
        List<Rule> candidates = new ArrayList<>();
        for (int rule = found.nextSetBit(0); rule >= 0; rule = found.nextSetBit(rule + 1)) {
            if (rules.get(rule).mayMatch(lowerCaseText)) {
                candidates.add(rules.get(rule));
            }
        }
        return candidates;
    }

    private void file(int rule, String literal) {
        int emptiest = bucket(literal, 0);
        for (int at = 1; at + LETTERS <= literal.length(); at++) {
            int other = bucket(literal, at);
            emptiest = buckets[other].length < buckets[emptiest].length ? other : emptiest;
        }
        int[] filed = Arrays.copyOf(buckets[emptiest], buckets[emptiest].length + 1);
        filed[filed.length - 1] = rule;
        buckets[emptiest] = filed;
    }

    private static int bucket(String text, int from) {
        int hash = 0;
        for (int at = from; at < from + LETTERS; at++) {
            hash = 31 * hash + text.charAt(at);
        }
        return hash & (BUCKETS - 1);
    }
}
