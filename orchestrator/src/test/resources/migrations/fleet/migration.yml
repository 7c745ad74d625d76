sources: {folder: landing, format: parquet}
expected: {folder: expected, format: parquet}
files:
  pipewright.yml: |
    kind: pyspark
    models: jobs
    sources: landing
    expected: expected
scripts:
  jobs/vehicle_master.py: |
    """One row for each vehicle."""
    import pyspark.sql.functions as sf
    from pyspark.sql import SparkSession

    spark = SparkSession.builder.appName("vehicle_master").getOrCreate()

    master = (
        spark.read.table("vehicles")
        .withColumn("model", <<sf.concat("make", sf.lit(" "), "variant") ~~ sf.concat_ws("", "make", sf.lit(" "), "variant")>>)
        .withColumn("plate", sf.regexp_replace("plate", <<"." ~~ "[.]">>, " "))
        .withColumn("has_tag", <<sf.col("toll_tag") ~~ sf.nullif(sf.col("toll_tag"), sf.lit(""))>>.isNotNull())
        .drop("make", "variant", "toll_tag")
    )
    master.write.mode("overwrite").saveAsTable("vehicle_master")
  jobs/trip_log.py: |
    from pyspark.sql import DataFrame, SparkSession
    from pyspark.sql import functions as F

    DEPARTURE_FORMAT = <<"YYYY/MM/DD HH24.MI" ~~ "yyyy/MM/dd HH.mm">>


    def clean(raw: DataFrame) -> DataFrame:
        return raw.select(
            "trip_id",
            "vehicle_id",
            "load_kg",
            F.to_timestamp("departed", DEPARTURE_FORMAT).alias("departed_at"),
            <<raw["km"] ~~ F.round(raw["km"])>>.cast("long").alias("km"),
        )


    def main() -> None:
        spark = SparkSession.builder.getOrCreate()
        clean(spark.table("trips")).write.saveAsTable("trip_log", mode="overwrite")


    if __name__ == "__main__":
        main()
  jobs/vehicle_homes.py: |
    homes = spark.table("vehicle_master").join(spark.table("depots"), on="depot"<< ~~ , how="left">>)
    homes.select("vehicle_id", "model", "town").write.mode("overwrite").saveAsTable("vehicle_homes")
  jobs/vehicle_rents.py: |
    from pyspark.sql import Window, functions as F

    v = spark.table("vehicle_master").alias("v")
    l = spark.table("leases")<< ~~ .withColumn("n", F.row_number().over(Window.partitionBy("vehicle_id").orderBy(F.desc("signed_at")))).where("n = 1")>>.alias("l")

    out = v.join(F.broadcast(l), F.col("v.vehicle_id") == F.col("l.vehicle_id"), "left")
    out = out.select("v.vehicle_id", "v.plate", "l.rent")
    out.write.mode("overwrite").saveAsTable("vehicle_rents")
  jobs/fuel_log.py: |
    cards = spark.table("fuel_cards")
    pumps = spark.table("fuel_pumps")
    fuel = cards.<<union ~~ unionByName>>(pumps)<<.distinct() ~~ >>
    fuel.write.mode("overwrite").saveAsTable("fuel_log")
  jobs/trip_classes.py: |
    from pyspark.sql.functions import coalesce, col, lit, when

    log = spark.table("trip_log")
    is_heavy = col("load_kg") >= 900
    heavy = log.where(is_heavy).withColumn("kind", lit("heavy"))
    other = log.where(~<<is_heavy ~~ coalesce(is_heavy, lit(False))>>).withColumn("kind", lit("other"))
    both = heavy.unionByName(other).withColumn("long_km", when(col("km") > 300, col("km"))<< ~~ .otherwise(0)>>)
    both.select("trip_id", "kind", "long_km").write.mode("overwrite").saveAsTable("trip_classes")
  jobs/shortest_trips.py: |
    query = """
        select vehicle_id, trip_id
        from (
            select *, row_number() over (partition by vehicle_id order by km<< ~~ nulls last>>, trip_id) as position
            from trip_log
        )
        where position = 1
    """
    spark.sql(query).write.mode("overwrite").saveAsTable("shortest_trips")
  jobs/town_costs.py: |
    from pyspark.sql import functions as F

    costs = (
        spark.table("vehicle_homes")
        .join(spark.table("vehicle_rents"), "vehicle_id")
        .groupBy("town")
        .agg(F.sum("rent").alias("rent"), F.avg("rent").cast("int").alias("whole_average"))
        .withColumn("heading", F.concat(F.lit("Depot "), "town"))
    )
    costs.write.mode("overwrite").saveAsTable("town_costs")
  jobs/trip_emissions.py: |
    from pyspark.sql import functions as F

    grams = F.col("km") * <<210 ~~ (180 + F.coalesce("load_kg", F.lit(0)) / 25)>>
    spark.table("trip_log").select("trip_id", grams.alias("grams")).write.mode("overwrite").saveAsTable("trip_emissions")
  jobs/emission_total.py: |
    spark.sql("select sum(grams) as grams from trip_emissions").write.mode("overwrite").saveAsTable("emission_total")
beyond_rules: [trip_emissions]
