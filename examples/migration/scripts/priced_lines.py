# Databricks notebook source
# Converted from the PowerCenter mapping m_priced_lines
from pyspark.sql.functions import *

# COMMAND ----------
# Processing node SQ_STG_ORDER_LINES, type SOURCE 
# COLUMN COUNT: 6

SQ_STG_ORDER_LINES = spark.table('refine.STG_ORDER_LINES')

# COMMAND ----------
# Processing node LKP_PRICE_SRC, type SOURCE Cached data from connected lookup object
# COLUMN COUNT: 3

LKP_PRICE_SRC = spark.sql("SELECT PRODUCT_ID, VALID_FROM, CAST(UNIT_PRICE AS DECIMAL(10,2)) AS UNIT_PRICE FROM raw.PRICE_LIST")

# COMMAND ----------
# Processing node LKP_PRICE, type LOOKUP_FROM_PRECACHED_DATASET 
# COLUMN COUNT: 8

LKP_PRICE = SQ_STG_ORDER_LINES.join(LKP_PRICE_SRC, ['PRODUCT_ID'], 'left')

# COMMAND ----------
# Processing node EXP_AMOUNTS, type EXPRESSION 
# COLUMN COUNT: 6

EXP_AMOUNTS = LKP_PRICE.select(
	col('ORDER_ID'),
	col('LINE_NO'),
	col('PRODUCT_ID'),
	col('QTY'),
	(col('QTY') * col('UNIT_PRICE')).cast('decimal(12,2)').alias('GROSS'),
	when(col('DISCOUNT_PCT') > 0, round(col('QTY') * col('UNIT_PRICE') * col('DISCOUNT_PCT') / 100, 2)).alias('DISCOUNT')
)

# COMMAND ----------
# Processing node Shortcut_to_PRICED_LINES, type TARGET 
# COLUMN COUNT: 6

EXP_AMOUNTS.write.mode('overwrite').saveAsTable('refine.PRICED_LINES')
