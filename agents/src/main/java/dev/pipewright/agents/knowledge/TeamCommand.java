package dev.pipewright.agents.knowledge;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A prompt with a name, which people run from a comment or the command line.
 *
 * @param agent the custom agent that is to run it, if any
 */
public record TeamCommand(
        String name,
        String path,
        String description,
        String template,
        @Nullable String agent) {
    static final List<String> KEYS = List.of("name", "description", "agent");

    private static final Pattern PLACE = Pattern.compile("\\$(?:ARGUMENTS\\b|([1-9])(?![\\d]|[.,]\\d))");
    private static final Pattern ARGUMENT = Pattern.compile("\"([^\"]*)\"|(\\S+)");

    static TeamCommand of(Page page) {
        String agent = page.text("agent").replace(' ', '-').toLowerCase(Locale.ROOT);
        return new TeamCommand(
                page.handle(),
                page.path(),
                page.headline("description"),
                page.requiredBody("prompt"),
                agent.isEmpty() ? null : agent);
    }

    /** Fills in {@code $ARGUMENTS} and {@code $1} to {@code $9}. Where there is no such place, the arguments go last. */
    public String prompt(String arguments) {
        String all = arguments.strip();
        if (!PLACE.matcher(template).find()) {
            return all.isEmpty() ? template : template + "\n\n" + all;
        }
        List<String> each = ARGUMENT.matcher(all)
                .results()
                .map(found -> found.group(found.group(1) == null ? 2 : 1))
                .toList();
        return PLACE.matcher(template).replaceAll(place -> {
            if (place.group(1) == null) {
                return Matcher.quoteReplacement(all);
            }
            int index = Integer.parseInt(place.group(1)) - 1;
            return index < each.size() ? Matcher.quoteReplacement(each.get(index)) : "";
        });
    }
}
