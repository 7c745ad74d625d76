package dev.pipewright.orchestrator.benchmark;

import com.google.errorprone.annotations.FormatMethod;
import dev.pipewright.integrations.text.Markdown;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A benchmark's results, printed as a Markdown table. */
public final class Figures {
    private final List<String> header;
    private final List<List<String>> rows = new ArrayList<>();

    public Figures(String... header) {
        this.header = List.of(header);
    }

    /** The format's cells are separated by {@code |}. */
    @FormatMethod
    public void add(String format, Object... values) {
        rows.add(List.of(String.format(Locale.ROOT, format, values).split(" ?\\| ?", -1)));
    }

    /** {@code verdict} says how the figures stand to their target. */
    @FormatMethod
    public void print(String verdict, Object... values) {
        System.out.println(new Markdown().table(header, rows).paragraph(String.format(Locale.ROOT, verdict, values)));
    }

    public static String met(boolean isMet) {
        return isMet ? "met" : "missed";
    }

    public static double secondsSince(long nanoTime) {
        return (System.nanoTime() - nanoTime) / 1e9;
    }

    public static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}
