# Databricks notebook source
# Converted from the PowerCenter mapping m_stg_orders

# COMMAND ----------
# Variable_declaration_comment
dbutils.widgets.text(name='COMPANY_CD', defaultValue='')

# COMMAND ----------
# Component SQ_ORDERS, Type SOURCE
SQ_ORDERS = spark.sql(rf"""
SELECT ORDER_ID, CUST_ID, ORDER_TIME
FROM raw.ORDERS
WHERE COMPANY_CD = '$$COMPANY_CD'
""")
SQ_ORDERS.createOrReplaceTempView("SQ_ORDERS")

# COMMAND ----------
# Component EXP_DATES, Type EXPRESSION
EXP_DATES = spark.sql(rf"""
SELECT
  ORDER_ID,
  CUST_ID,
  to_timestamp(ORDER_TIME, 'DD-MON-YYYY HH24:MI') AS ORDERED_AT
FROM SQ_ORDERS
""")
EXP_DATES.createOrReplaceTempView("EXP_DATES")

# COMMAND ----------
# Component STG_ORDERS, Type TARGET
spark.sql("CREATE OR REPLACE TABLE refine.STG_ORDERS AS SELECT * FROM EXP_DATES")
