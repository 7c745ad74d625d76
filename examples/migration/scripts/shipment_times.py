# Databricks notebook source
# Converted from the PowerCenter mapping m_shipment_times
from pyspark.sql.functions import *

# COMMAND ----------
# Processing node FIL_SHIPPED, type FILTER 

FIL_SHIPPED = spark.table('raw.SHIPMENTS').filter("SHIPPED_AT.isNotNull()")

# COMMAND ----------
# Processing node SRT_SHIPPED, type SORTER 

SRT_SHIPPED = FIL_SHIPPED.sort(col('ORDER_ID').asc(), col('SHIPPED_AT').asc())

# COMMAND ----------
# Processing node AGG_ORDER, type AGGREGATOR 

AGG_ORDER = SRT_SHIPPED.groupBy('ORDER_ID').agg(
	min(col('CARRIER')).alias('CARRIER'),
	max(col('SHIPPED_AT')).alias('COMPLETED_AT')
)

# COMMAND ----------
# Processing node JNR_ORDERS, type JOINER 

JNR_ORDERS = AGG_ORDER.join(spark.table('refine.STG_ORDERS'), ['ORDER_ID'], 'inner')

# COMMAND ----------
# Processing node EXP_HOURS, type EXPRESSION 

EXP_HOURS = JNR_ORDERS.select(
	col('ORDER_ID'),
	col('CARRIER'),
	((unix_timestamp(col('COMPLETED_AT')) - unix_timestamp(col('ORDERED_AT'))) / 60).alias('HOURS_TO_SHIP')
)

# COMMAND ----------
# Processing node Shortcut_to_SHIPMENT_TIMES, type TARGET 

EXP_HOURS.write.mode('overwrite').saveAsTable('refine.SHIPMENT_TIMES')
