package dev.pipewright.orchestrator;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaEnumConstant;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.pipewright.integrations.config.Variable;
import java.util.List;

/** Read once for all the tests that inspect them, since that takes seconds. */
public final class ProductClasses {
    public static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.pipewright");

    private ProductClasses() {}

    /** The names of the environment variables that are declared. */
    static List<String> variables() {
        return ALL.stream()
                .filter(type -> type.isEnum() && type.isAssignableTo(Variable.class))
                .flatMap(type -> type.getEnumConstants().stream())
                .map(JavaEnumConstant::name)
                .toList();
    }
}
