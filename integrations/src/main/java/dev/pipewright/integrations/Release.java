package dev.pipewright.integrations;

import static java.util.Objects.requireNonNullElse;

/** Which release of Pipewright this is. */
public final class Release {
    /** Maven's version, from the jar's manifest. Classes that are in no jar yet have none. */
    public static final String VERSION =
            requireNonNullElse(Release.class.getPackage().getImplementationVersion(), "unpackaged");

    private Release() {}
}
