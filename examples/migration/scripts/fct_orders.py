# Databricks notebook source
# Converted from the PowerCenter mapping m_fct_orders
from pyspark.sql import functions as F

# COMMAND ----------
# Processing node SQ_STG_ORDERS, type SOURCE 

SQ_STG_ORDERS = spark.table('refine.STG_ORDERS')

# COMMAND ----------
# Processing node AGG_LINES, type AGGREGATOR 

AGG_LINES = spark.table('refine.PRICED_LINES') \
	.groupBy(F.col('ORDER_ID').alias('LINE_ORDER_ID')) \
	.agg(F.count('LINE_NO').alias('LINE_COUNT'), F.sum(F.col('GROSS') - F.col('DISCOUNT')).alias('NET_AMOUNT'))

# COMMAND ----------
# Processing node JNR_ORDERS, type JOINER 

JNR_ORDERS = AGG_LINES.join(SQ_STG_ORDERS, [AGG_LINES.LINE_ORDER_ID == SQ_STG_ORDERS.ORDER_ID], 'left_outer')

# COMMAND ----------
# Processing node Shortcut_to_FCT_ORDERS, type TARGET 

Shortcut_to_FCT_ORDERS = JNR_ORDERS.select('ORDER_ID', 'CUST_ID', 'ORDERED_AT', 'LINE_COUNT', 'NET_AMOUNT')
Shortcut_to_FCT_ORDERS.write.mode('overwrite').saveAsTable('mart.FCT_ORDERS')
