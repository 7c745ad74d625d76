# Databricks notebook source
# Converted from the PowerCenter mapping m_dim_customer

# COMMAND ----------
# Component LKP_REGION, Type SOURCE Prerequisite Lookup Object
spark.sql("SELECT REGION_CD, REGION_NAME FROM raw.REGIONS").createOrReplaceTempView("LKP_REGION_SRC")

# COMMAND ----------
# Component LKP_REGION_NAME, Type LOOKUP
LKP_REGION_NAME = spark.sql(rf"""
SELECT c.CUST_ID, c.CUSTOMER_NAME, c.ADDRESS, c.SEGMENT, lkp.REGION_NAME
FROM refine.STG_CUSTOMERS c
LEFT JOIN LKP_REGION_SRC lkp ON lkp.REGION_CD = c.REGION_CD
""")

# COMMAND ----------
# Component DIM_CUSTOMER, Type TARGET
LKP_REGION_NAME.write.mode("overwrite").saveAsTable("mart.DIM_CUSTOMER")
