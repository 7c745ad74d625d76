package dev.pipewright.integrations.slack;

/**
 * A button under a message.
 *
 * @param action comes back with a click, as does {@code value}
 * @param question asked before the click counts; empty for none
 */
public record Button(String action, String label, String value, Look look, String question) {
    public enum Look {
        PLAIN,
        PRIMARY,
        DANGER,
        /** Opens the address in its value. */
        LINK
    }

    public static Button link(String label, String url) {
        return new Button("open", label, url, Look.LINK, "");
    }
}
