# Databricks notebook source
# Converted from the PowerCenter mapping m_loyalty_points
from pyspark.sql.functions import *

# COMMAND ----------
# Processing node SQ_FCT_ORDERS, type SOURCE 

SQ_FCT_ORDERS = spark.sql("SELECT ORDER_ID, CUST_ID, NET_AMOUNT FROM mart.FCT_ORDERS WHERE NET_AMOUNT IS NOT NULL")

# COMMAND ----------
# Processing node JTX_POINTS, type CUSTOM_TRANSFORMATION 
# The Java code of this transformation was not converted.

JTX_POINTS = SQ_FCT_ORDERS.select(col('ORDER_ID'), col('CUST_ID'), floor(col('NET_AMOUNT') / 25).alias('POINTS'))

# COMMAND ----------
# Processing node Shortcut_to_LOYALTY_POINTS, type TARGET 

JTX_POINTS.write.mode('overwrite').saveAsTable('mart.LOYALTY_POINTS')
