# Databricks notebook source
# MAGIC %md
# MAGIC Converted from the PowerCenter mapping m_product_sales

# COMMAND ----------

# DBTITLE 1,Quantities by product
from pyspark.sql import functions as F

sold = spark.table("refine.PRICED_LINES").orderBy("PRODUCT_ID").groupBy("PRODUCT_ID").agg(F.sum("QTY").alias("QTY"))

# COMMAND ----------

# DBTITLE 1,Look up the product
sales = sold.join(spark.table("refine.STG_PRODUCTS"), "PRODUCT_ID", "left").select(
    F.concat(F.col("ITEM_CODE"), F.lit(" "), F.col("PRODUCT_NAME")).alias("PRODUCT"),
    "QTY",
    (F.col("QTY") * F.col("WEIGHT_KG")).alias("TOTAL_KG"),
)
sales.write.mode("overwrite").saveAsTable("mart.PRODUCT_SALES")
