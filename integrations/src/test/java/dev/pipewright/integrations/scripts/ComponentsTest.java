package dev.pipewright.integrations.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ComponentsTest {
    private static List<String> split(String path, String text) {
        List<Component> components = Components.of(path, text);
        assertThat(components.stream()
                        .map(component -> component.span().in(text))
                        .collect(Collectors.joining()))
                .isEqualTo(text);
        return components.stream()
                .map(component -> component.name() + ":" + component.type())
                .toList();
    }

    @Test
    void markersInEveryFormButNotTheirCommentedCopies() {
        String script = """
import os
# COMMAND ----------
# Processing node SQ_ORDERS, type APPLICATION_SOURCE_QUALIFIER\s
# COLUMN COUNT: 9
a = spark.table("orders")
# # Processing node OLD, type FILTER
# Processing node GONE, type FILTER
# b = a.filter("x")
'''
# Processing node QUOTED, type FILTER
b = a
'''
if a:
    # Processing node LKP, type LOOKUP_FROM_PRECACHED_DATASET . Note: using additional SELECT to rename incoming columns
    b = a
# Component LKP_CUSTOMER, Type SOURCE Prerequisite Lookup Object
c = b
# COMMAND ----------
# MAGIC %sql
# MAGIC -- Component UPD, Type UPDATE_STRATEGY
# MAGIC select 1
""";
        for (String text : List.of(script, script.replace("\n", "\r\n"))) {
            assertThat(split("m.py", text))
                    .containsExactly(
                            "setup:setup",
                            "SQ_ORDERS:source",
                            "LKP:lookup",
                            "LKP_CUSTOMER:source",
                            "UPD:update_strategy");
        }
    }

    @Test
    void cellsWhereThereIsNoMarker() {
        assertThat(split("m.py", """
# Databricks notebook source
# MAGIC %md
# MAGIC We join and filter.
# COMMAND ----------
# DBTITLE 1,Read orders
a = spark.table("orders")
# COMMAND ----------
# MAGIC %sql
# MAGIC select id from a group by id
""")).containsExactly("Read orders:source", "cell 3:aggregator");
    }

    @Test
    void statementsWhereThereIsNoCell() {
        assertThat(split("m.py", """
from pyspark.sql import functions as F
a = spark.table("orders")
a = (a
  .join(b, "id"))
a.write.saveAsTable("m")
""")).containsExactly("a:source", "a (2):joiner", "statement 3:target");
    }

    @Test
    void aQueryByItsCtes() {
        assertThat(split("m.sql", """
with paid as (select * from {{ ref('orders') }} where note <> ';'),
  totals (id, n) as materialized (with x as (select 1) select id, count(*) from paid group by id)
select * from totals join paid using (id);
""")).containsExactly("paid:filter", "totals:aggregator", "query:joiner");
        assertThat(split("m.sql", "")).containsExactly("script:setup");
    }
}
