apiVersion: 1
datasources:
  - name: gridlake
    uid: gridlake
    type: haohanyang-mongodb-datasource
    access: proxy
    isDefault: true
    jsonData:
      connectionStringScheme: mongodb
      host: mongo:27017
      database: gridlake
      authType: username-password
      authDb: gridlake
      username: reader
    secureJsonData:
      password: $MONGO_READER_PASSWORD
