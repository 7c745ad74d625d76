package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.diff.Distance;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the changes of a matching fix that may only make up for each other: some let rows in, and others keep them out again. */
final class Offsets {
    private static final int LARGEST_GROUP = 4;
    private static final int MOST_LARGER_GROUPS = 30;

    private final Variants variants;
    private final Trials trials;
    private final Variant fix;
    private final List<Option> admitting = new ArrayList<>();
    private final List<Option> excluding = new ArrayList<>();

    /** The fix has been tried without each of its changes, so telling what they do costs no trial. */
    Offsets(Variants variants, Trials trials, Variant fix) {
        this.variants = variants;
        this.trials = trials;
        this.fix = fix;
        for (Option option : fix.applied().size() > 1 ? fix.applied() : List.<Option>of()) {
            Distance lacking = without(List.of(option)).distance();
            if (lacking.missingRows() > lacking.surplusRows()) {
                admitting.add(option);
            } else if (lacking.surplusRows() > lacking.missingRows()) {
                excluding.add(option);
            }
        }
    }

    /** Those that a smaller fix may do without, the smallest first. */
    Stream<List<Option>> groups() {
        List<Option> onRows =
                Stream.concat(admitting.stream(), excluding.stream()).toList();
        return Stream.concat(
                subsets(fix.applied(), 2).filter(pair -> areAlike(pair.get(0), pair.get(1)) || pullBothWays(pair)),
                IntStream.rangeClosed(3, LARGEST_GROUP)
                        .boxed()
                        .flatMap(size -> subsets(onRows, size))
                        .filter(this::pullBothWays)
                        .limit(MOST_LARGER_GROUPS));
    }

    /** Those that keep out no row but what other changes let in, however many those are. */
    List<Option> makingUpForOthers() {
        return excluding.stream()
                .filter(option -> !admitting.isEmpty())
                .filter(option -> {
                    Trial trial = without(
                            Stream.concat(admitting.stream(), Stream.of(option)).toList());
                    return trial.ran() && trial.distance().surplusRows() == 0;
                })
                .toList();
    }

    private Trial without(List<Option> options) {
        return trials.of(variants.without(fix, options).text());
    }

    private boolean pullBothWays(List<Option> group) {
        return group.stream().anyMatch(admitting::contains) && group.stream().anyMatch(excluding::contains);
    }

    /** At one place, or both about which rows there are. */
    private static boolean areAlike(Option one, Option other) {
        return one.site().mayBe(other.site())
                || Stream.of(one.suspect(), other.suspect())
                        .allMatch(
                                suspect -> suspect.columns().isEmpty() && suspect.kind() == Suspect.Kind.COMPLEX_LOGIC);
    }

    private static Stream<List<Option>> subsets(List<Option> options, int size) {
        return size == 0
                ? Stream.of(List.of())
                : IntStream.range(0, options.size())
                        .boxed()
                        .flatMap(first -> subsets(options.subList(first + 1, options.size()), size - 1)
                                .map(rest -> Stream.concat(Stream.of(options.get(first)), rest.stream())
                                        .toList()));
    }
}
