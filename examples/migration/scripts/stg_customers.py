# Databricks notebook source
# Converted from the PowerCenter mapping m_stg_customers
from pyspark.sql.functions import *

# COMMAND ----------
# Processing node SQ_Shortcut_to_CUSTOMERS, type SOURCE 
# COLUMN COUNT: 7

SQ_Shortcut_to_CUSTOMERS = spark.sql("""SELECT
CUSTOMERS.CUST_ID,
CUSTOMERS.CUSTOMER_NAME,
CUSTOMERS.STREET,
CUSTOMERS.UNIT,
CUSTOMERS.CITY,
NVL(TRIM(CUSTOMERS.SEGMENT), 'RETAIL') AS SEGMENT,
CUSTOMERS.REGION_CD
FROM raw.CUSTOMERS""")

# COMMAND ----------
# Processing node EXP_ADDRESS, type EXPRESSION 
# COLUMN COUNT: 5

EXP_ADDRESS = SQ_Shortcut_to_CUSTOMERS.select(
	col('CUST_ID'),
	col('CUSTOMER_NAME'),
	concat(col('STREET'), lit('/'), col('UNIT'), lit('/'), col('CITY')).alias('ADDRESS'),
	col('SEGMENT'),
	col('REGION_CD')
)

# COMMAND ----------
# Processing node Shortcut_to_STG_CUSTOMERS, type TARGET 
# COLUMN COUNT: 5

EXP_ADDRESS.write.mode('overwrite').saveAsTable('refine.STG_CUSTOMERS')
