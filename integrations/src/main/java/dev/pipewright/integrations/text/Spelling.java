package dev.pipewright.integrations.text;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Tells a slip of the finger from another word. */
public final class Spelling {
    private static final int MAX_GUESSES = 3;
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{M}\\p{N}]+");

    private Spelling() {}

    public static boolean isNear(String one, String other) {
        int shorter = Math.min(one.length(), other.length());
        return shorter >= 2 && distance(one, other) <= (shorter < 6 ? 1 : 2);
    }

    /** The known word that was probably meant, if exactly one is closest. */
    public static Optional<String> meant(String typed, Collection<String> known) {
        List<String> near = known.stream()
                .distinct()
                .filter(word -> isNear(typed, word))
                .sorted(Comparator.comparingInt(word -> distance(typed, word)))
                .toList();
        boolean tied = near.size() > 1 && distance(typed, near.get(0)) == distance(typed, near.get(1));
        return tied ? Optional.empty() : near.stream().findFirst();
    }

    /**
     * For a message, where a wrong guess costs little: the few known names that differ by a slip or by their punctuation,
     * or else by having more or fewer words or letters at the end.
     */
    public static List<String> likely(String typed, Collection<String> known) {
        Optional<String> slip = meant(typed, known);
        if (slip.isPresent()) {
            return List.of(slip.get());
        }
        List<String> words = wordsOf(typed);
        String letters = String.join("", words);
        List<Predicate<List<String>>> likenesses = List.of(
                other -> String.join("", other).equals(letters),
                other -> isNear(String.join("", other), letters),
                other -> other.containsAll(words),
                other -> words.containsAll(other),
                other -> beginAlike(String.join("", other), letters));
        return likenesses.stream()
                .map(isAlike -> known.stream()
                        .distinct()
                        .filter(name -> !wordsOf(name).isEmpty() && isAlike.test(wordsOf(name)))
                        .toList())
                .filter(alike -> !alike.isEmpty())
                .findFirst()
                .filter(alike -> alike.size() <= MAX_GUESSES && !words.isEmpty())
                .orElse(List.of());
    }

    /** "did you mean 'a' or 'b'?" */
    public static Optional<String> question(List<String> guesses) {
        return guesses.isEmpty()
                ? Optional.empty()
                : Optional.of("did you mean '" + String.join("' or '", guesses) + "'?");
    }

    private static List<String> wordsOf(String name) {
        return WORD.matcher(Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT))
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private static boolean beginAlike(String one, String other) {
        return Math.min(one.length(), other.length()) >= 3 && (one.startsWith(other) || other.startsWith(one));
    }

    /** Edits between two words, ignoring case; swapping neighbours counts as one. */
    private static int distance(String one, String other) {
        String a = one.toLowerCase(Locale.ROOT);
        String b = other.toLowerCase(Locale.ROOT);
        if (Math.abs(a.length() - b.length()) > 2 || a.length() > 200) {
            return a.equals(b) ? 0 : Integer.MAX_VALUE;
        }
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }
}
