package dev.pipewright.orchestrator.legacy;

import static java.math.RoundingMode.HALF_UP;
import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the system behind {@code examples/migration} did, row by row. It shares no engine with the scripts. */
final class LegacyWarehouse {
    private static final String COMPANY = "NW";
    private static final BigDecimal SPEND_PER_POINT = BigDecimal.valueOf(25);
    private static final DateTimeFormatter TIMESTAMP = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss");
    private static final DateTimeFormatter ORDER_TIME = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .appendPattern("dd-MMM-uuuu HH:mm")
            .toFormatter(Locale.ENGLISH);

    private LegacyWarehouse() {}

    static Map<String, List<Row>> outputs(Path sources) throws IOException {
        List<Row> customers = customers(Row.read(sources.resolve("customers.csv")));
        List<Row> orders = orders(Row.read(sources.resolve("orders.csv")));
        List<Row> products = products(Row.read(sources.resolve("products.csv")));
        List<Row> lines = lines(Row.read(sources.resolve("order_lines.csv")));
        List<Row> dimension = withRegions(customers, Row.read(sources.resolve("regions.csv")));
        List<Row> priced = priced(lines, Row.read(sources.resolve("price_list.csv")));
        List<Row> facts = withTotals(orders, priced);
        List<Row> shipped = shipmentTimes(orders, Row.read(sources.resolve("shipments.csv")));
        List<Row> points = points(facts);
        return Map.ofEntries(
                Map.entry("stg_customers", customers),
                Map.entry("stg_orders", orders),
                Map.entry("stg_products", products),
                Map.entry("stg_order_lines", lines),
                Map.entry("dim_customer", dimension),
                Map.entry("priced_lines", priced),
                Map.entry("fct_orders", facts),
                Map.entry("shipment_times", shipped),
                Map.entry("order_review", review(facts, shipped)),
                Map.entry("segment_sales", segmentSales(facts, dimension)),
                Map.entry("product_sales", productSales(priced, products)),
                Map.entry("loyalty_points", points),
                Map.entry("loyalty_balance", balances(points)));
    }

    private static List<Row> customers(List<Row> source) {
        return source.stream()
                .map(row -> row.only("CUST_ID", "CUSTOMER_NAME")
                        .with("ADDRESS", row.text("STREET") + "/" + row.text("UNIT") + "/" + row.text("CITY"))
                        .with(
                                "SEGMENT",
                                row.text("SEGMENT").isBlank()
                                        ? "RETAIL"
                                        : row.text("SEGMENT").strip())
                        .with("REGION_CD", row.text("REGION_CD")))
                .toList();
    }

    private static List<Row> orders(List<Row> source) {
        return source.stream()
                .filter(row -> row.text("COMPANY_CD").equals(COMPANY))
                .map(row -> row.only("ORDER_ID", "CUST_ID")
                        .with("ORDERED_AT", TIMESTAMP.format(LocalDateTime.parse(row.text("ORDER_TIME"), ORDER_TIME))))
                .toList();
    }

    private static List<Row> products(List<Row> source) {
        return source.stream()
                .map(row -> row.only("PRODUCT_ID", "PRODUCT_NAME")
                        .with("ITEM_CODE", row.text("SKU").replace('.', '-'))
                        .with(
                                "WEIGHT_KG",
                                row.isNull("WEIGHT")
                                        ? null
                                        : row.number("WEIGHT").setScale(0, HALF_UP)))
                .toList();
    }

    private static List<Row> lines(List<Row> source) {
        return source.stream()
                .filter(row -> row.exceeds("QTY", 0))
                .map(row -> row.only("ORDER_ID", "LINE_NO", "PRODUCT_ID", "QTY")
                        .with("FULL_CASES", row.number("QTY").intValueExact() / 12)
                        .with("DISCOUNT_PCT", row.text("DISCOUNT_PCT")))
                .toList();
    }

    private static List<Row> withRegions(List<Row> customers, List<Row> regions) {
        return customers.stream()
                .map(row -> row.only("CUST_ID", "CUSTOMER_NAME", "ADDRESS", "SEGMENT")
                        .with(
                                "REGION_NAME",
                                lookUp(regions, "REGION_CD", row)
                                        .map(region -> region.text("REGION_NAME"))
                                        .orElse(null)))
                .toList();
    }

    private static List<Row> priced(List<Row> lines, List<Row> prices) {
        List<Row> priced = new ArrayList<>();
        for (Row line : lines) {
            Row latest = matching(prices, "PRODUCT_ID", line).stream()
                    .max(comparing(price -> price.text("VALID_FROM")))
                    .orElseThrow();
            BigDecimal gross = line.number("QTY").multiply(latest.number("UNIT_PRICE"));
            BigDecimal percent = line.exceeds("DISCOUNT_PCT", 0) ? line.number("DISCOUNT_PCT") : BigDecimal.ZERO;
            priced.add(line.only("ORDER_ID", "LINE_NO", "PRODUCT_ID", "QTY")
                    .with("GROSS", gross)
                    .with("DISCOUNT", gross.multiply(percent).movePointLeft(2).setScale(2, HALF_UP)));
        }
        return priced;
    }

    private static List<Row> withTotals(List<Row> orders, List<Row> priced) {
        List<Row> facts = new ArrayList<>();
        for (Row order : orders) {
            List<Row> net = matching(priced, "ORDER_ID", order).stream()
                    .map(line -> line.with("NET", line.number("GROSS").subtract(line.number("DISCOUNT"))))
                    .toList();
            facts.add(
                    order.with("LINE_COUNT", net.isEmpty() ? null : net.size()).with("NET_AMOUNT", sum(net, "NET")));
        }
        return facts;
    }

    private static List<Row> shipmentTimes(List<Row> orders, List<Row> shipments) {
        List<Row> times = new ArrayList<>();
        for (Row order : orders) {
            matching(shipments, "ORDER_ID", order).stream()
                    .filter(shipment -> !shipment.isNull("SHIPPED_AT"))
                    .max(comparing(shipment -> shipment.text("SHIPPED_AT")))
                    .ifPresent(last -> {
                        Duration taken = Duration.between(
                                LocalDateTime.parse(order.text("ORDERED_AT"), TIMESTAMP),
                                LocalDateTime.parse(last.text("SHIPPED_AT"), TIMESTAMP));
                        times.add(last.only("ORDER_ID", "CARRIER").with("HOURS_TO_SHIP", taken.toMinutes() / 60.0));
                    });
        }
        return times;
    }

    /** A row enters every group whose condition is true, and the default group if it entered none. */
    private static List<Row> review(List<Row> facts, List<Row> shipped) {
        List<Row> queued = new ArrayList<>();
        for (Row order : facts) {
            List<String> queues = new ArrayList<>();
            if (matching(shipped, "ORDER_ID", order).stream().anyMatch(row -> row.exceeds("HOURS_TO_SHIP", 48))) {
                queues.add("LATE");
            }
            if (order.exceeds("NET_AMOUNT", 500)) {
                queues.add("LARGE");
            }
            if (queues.isEmpty()) {
                queues.add("ROUTINE");
            }
            queues.forEach(queue -> queued.add(order.only("ORDER_ID").with("QUEUE", queue)));
        }
        return queued;
    }

    private static List<Row> segmentSales(List<Row> facts, List<Row> customers) {
        Function<Row, Row> segment =
                order -> lookUp(customers, "CUST_ID", order).orElseThrow().only("REGION_NAME", "SEGMENT");
        return groups(facts, segment).stream()
                .map(orders -> segment.apply(orders.get(0))
                        .with("ORDER_COUNT", orders.size())
                        .with("NET_AMOUNT", sum(orders, "NET_AMOUNT")))
                .toList();
    }

    private static List<Row> productSales(List<Row> priced, List<Row> products) {
        List<Row> sales = new ArrayList<>();
        for (List<Row> lines : groups(priced, line -> line.only("PRODUCT_ID"))) {
            Row product = lookUp(products, "PRODUCT_ID", lines.get(0)).orElseThrow();
            Row sold = new Row()
                    .with("PRODUCT", product.text("ITEM_CODE") + " " + product.text("PRODUCT_NAME"))
                    .with("QTY", sum(lines, "QTY"));
            sales.add(sold.with(
                    "TOTAL_KG",
                    product.isNull("WEIGHT_KG") ? null : sold.number("QTY").multiply(product.number("WEIGHT_KG"))));
        }
        return sales;
    }

    /** The Java transformation: spending that earned no point is carried on, and every third order earns double. */
    private static List<Row> points(List<Row> facts) {
        List<Row> paid = facts.stream()
                .filter(order -> !order.isNull("NET_AMOUNT"))
                .sorted(comparing(order -> order.text("ORDERED_AT")))
                .toList();
        List<Row> points = new ArrayList<>();
        for (List<Row> orders : groups(paid, order -> order.only("CUST_ID"))) {
            BigDecimal carried = BigDecimal.ZERO;
            for (int turn = 1; turn <= orders.size(); turn++) {
                Row order = orders.get(turn - 1);
                BigDecimal[] earned = carried.add(order.number("NET_AMOUNT")).divideAndRemainder(SPEND_PER_POINT);
                carried = earned[1];
                points.add(order.only("ORDER_ID", "CUST_ID")
                        .with("POINTS", earned[0].intValueExact() * (turn % 3 == 0 ? 2 : 1)));
            }
        }
        return points;
    }

    private static List<Row> balances(List<Row> points) {
        return groups(points, row -> row.only("CUST_ID")).stream()
                .map(rows -> rows.get(0).only("CUST_ID").with("POINTS", sum(rows, "POINTS")))
                .toList();
    }

    /** As in a cached lookup, a null key finds a null key. */
    private static Optional<Row> lookUp(List<Row> table, String key, Row row) {
        return matching(table, key, row).stream().findFirst();
    }

    private static List<Row> matching(List<Row> table, String key, Row row) {
        return table.stream()
                .filter(other -> other.text(key).equals(row.text(key)))
                .toList();
    }

    private static Collection<List<Row>> groups(List<Row> rows, Function<Row, Row> key) {
        return rows.stream()
                .collect(groupingBy(key, LinkedHashMap::new, toList()))
                .values();
    }

    private static @Nullable BigDecimal sum(List<Row> rows, String column) {
        return rows.stream()
                .filter(row -> !row.isNull(column))
                .map(row -> row.number(column))
                .reduce(BigDecimal::add)
                .orElse(null);
    }
}
